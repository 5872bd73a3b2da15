// The time slider. The desk's link stays live underneath, so an alarm still takes over.
(() => {
  const post = (window.post ??= {});
  const MINUTE = 60000;
  const PAUSE_MS = 120;
  let [timer, shown] = [null, null];

  const dialog = () => document.getElementById("past");
  const slider = () => dialog().querySelector("[type=range]");

  // A minute on the slider takes in everything that was recorded during it.
  function moved() {
    const at = Number(slider().value);
    post.setText(dialog().querySelector("output"), post.clock.roc(at));
    dialog().ariaBusy = "true";
    clearTimeout(timer);
    timer = setTimeout(
      () => post.ask("past-moment", { at: at + MINUTE - 1, asked: Date.now() }),
      PAUSE_MS,
    );
  }

  function wind(minutes) {
    if (!post.needsLink()) return;
    const whole = (time) => Math.floor(time / MINUTE) * MINUTE;
    const opened = dialog().querySelector("[data-opened]").dataset.opened;
    Object.assign(slider(), { min: whole(opened), max: whole(post.clock.now()) });
    if (!dialog().open) {
      slider().value = slider().max;
      dialog().showModal();
    }
    slider().stepUp(minutes);
    moved();
  }

  function draw(answer) {
    if (!answer || !dialog().open) return;
    shown = answer;
    dialog().dataset.frozen = answer.at;
    dialog().ariaBusy = String(
      post.clock.roc(answer.at) !== post.clock.roc(Number(slider().value)),
    );
    post.regions.applyPast(answer.patch);
  }

  function start() {
    slider().addEventListener("input", moved);
    dialog().addEventListener("close", () => post.regions.applyPast({}));
    dialog()
      .querySelector("select")
      .addEventListener("change", ({ target }) => {
        if (shown)
          post.files.download(
            `forms/${target.value}.pdf?${new URLSearchParams({ at: shown.iso })}`,
          );
        target.value = "";
      });
  }

  post.past = { start, wind, draw };
})();
