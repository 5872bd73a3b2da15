"""Starts the builds of the standing data, and hands that data to pages and incidents."""

import logging
import os
import subprocess
import sys
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

import gevent

from dashboard.exchange.basemap import Basemap, UnreadableBasemap
from dashboard.standing.lists import LISTS, copy_list
from dashboard.standing.shelf import STOPPED, Shelf, fingerprint
from forms.fields.kinds import Json
from forms.standing import Attempt, Dataset, Prepared
from state.post import Post
from state.refusal import Conflict
from state.registers import TIMES
from state.roles import Actor, Role

_ROOT = Path(__file__).parents[2]
_THE_POST = Actor(name="", role=Role.PLANNING, device="standing-data")

logger = logging.getLogger(__name__)


class StandingData:
    def __init__(self, post: Post, basemap: Basemap | None = None) -> None:
        """`basemap` is the one given on the command line, which is used instead of a stored one."""
        self._post, self.given_basemap = post, basemap
        folder = post.gazetteer.folder
        self.shelves = {each: Shelf(folder, each) for each in Dataset} if folder else {}
        self._stored_basemap: tuple[str, Basemap | None] = ("", None)
        self._readers: dict[Dataset, subprocess.Popen[bytes]] = {}

    def basemap(self) -> Basemap | None:
        shelf = self.shelves.get(Dataset.BASEMAP)
        if self.given_basemap or not (shelf and shelf.source.is_file()):
            return self.given_basemap
        if (edition := fingerprint(shelf.source)) != self._stored_basemap[0]:
            try:
                self._stored_basemap = edition, Basemap(shelf.source)
            except UnreadableBasemap as error:
                logger.warning("%s", error)
                self._stored_basemap = edition, None
        return self._stored_basemap[1]

    def basemap_description(self) -> Json | None:
        basemap = self.basemap()
        return basemap.description() if basemap else None

    def missing(self) -> list[Dataset]:
        return [dataset for dataset, shelf in self.shelves.items() if not shelf.index.edition]

    def require_idle(self, dataset: Dataset) -> None:
        if self.shelves[dataset].busy:
            label = dataset.label
            raise Conflict(
                f"{label.zh}：上一個檔案還在讀取",
                f"{label.en}: the last file is still being read",
                "file",
            )

    def prepare(self, dataset: Dataset, source: Path, name: str, dated: datetime | None) -> None:
        """Starts reading a file, and returns at once."""
        shelf = self.shelves[dataset]
        prepared = Prepared(
            file=name, fingerprint=fingerprint(source), at=self._post.clock(), dated=dated
        )
        shelf.sweep()
        shelf.note(Attempt(file=name))
        arguments = [
            str(shelf.folder.absolute()),
            dataset,
            str(source.absolute()),
            prepared.model_dump_json(),
        ]
        reader = self._readers[dataset] = subprocess.Popen(
            [sys.executable, "-P", "-m", "dashboard.standing.build", *arguments],
            env=os.environ | {"PYTHONPATH": str(_ROOT)},
            stdin=subprocess.DEVNULL,
        )
        gevent.spawn(self._await, shelf, name, reader)

    def _await(self, shelf: Shelf, name: str, reader: "subprocess.Popen[bytes]") -> None:
        while reader.poll() is None:
            gevent.sleep(0.1)
        if reader.returncode:
            shelf.note(Attempt(file=name, problem=STOPPED))
        if (attempt := shelf.attempt) and attempt.problem:
            logger.warning("%s could not be used: %s", name, attempt.problem.en)
        elif shelf.dataset in LISTS:
            for incident in self._post.incidents():
                if not incident.the(TIMES).withdrawn_at:
                    self.copy_lists(incident.id)

    def catch_up(self, addresses: Path | None) -> None:
        """Indexes a new file on the command line, and any file whose index is unusable."""
        given = {
            Dataset.ADDRESSES: addresses,
            Dataset.BASEMAP: self.given_basemap and self.given_basemap.path,
        }
        for dataset, shelf in self.shelves.items():
            file, prepared = given.get(dataset) or shelf.source, shelf.prepared
            outdated = not prepared or (
                file is not shelf.source and prepared.fingerprint != fingerprint(file)
            )
            if dataset is Dataset.ADDRESSES and self._post.gazetteer.doorplates.lacks_floors:
                outdated = True
            if file.is_file() and outdated and not shelf.busy:
                self.prepare(
                    dataset, file, file.name, datetime.fromtimestamp(file.stat().st_mtime, UTC)
                )

    def copy_lists(self, incident_id: str) -> None:
        """Gives an incident the standing lists. This writes nothing on form 9."""
        for dataset in (each for each in LISTS if each in self.shelves):
            index = self.shelves[dataset].index
            if index.edition:
                try:
                    self._post.keep(
                        incident_id, _THE_POST, "list.copied", partial(copy_list, dataset, index)
                    )
                except Conflict:
                    return  # The incident has been closed.

    def stop(self) -> None:
        for dataset, reader in self._readers.items():
            if reader.poll() is None:
                reader.kill()
                reader.wait()
                if attempt := self.shelves[dataset].attempt:
                    self.shelves[dataset].note(Attempt(file=attempt.file, problem=STOPPED))
