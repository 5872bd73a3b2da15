// The time slider shows the wall as it was earlier. The desk's link stays live underneath, so an
// alarm still takes over the screen.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const MINUTE = 60000;
  const PAUSE_MS = 120;
  /** @type {Timer | undefined} */
  let timer;
  /** @type {PastScreen | null} */
  let shown = null;

  const dialog = () => post.find("dialog#past");
  const slider = () => post.find("input[type=range]", dialog());

  // A minute on the slider includes everything that was recorded up to the end of that minute.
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

  /** @param {number} minutes */
  function wind(minutes) {
    if (!post.needsLink()) return;
    /** @param {number} time */
    const whole = (time) => Math.floor(time / MINUTE) * MINUTE;
    const opened = Number(post.find("[data-opened]", dialog()).dataset.opened);
    Object.assign(slider(), { min: whole(opened), max: whole(post.clock.now()) });
    if (!dialog().open) {
      slider().value = slider().max;
      dialog().showModal();
    }
    slider().stepUp(minutes);
    moved();
  }

  /** @param {PastScreen | null} answer */
  function draw(answer) {
    if (!answer || !dialog().open) return;
    shown = answer;
    dialog().dataset.frozen = String(answer.at);
    dialog().ariaBusy = String(
      post.clock.roc(answer.at) !== post.clock.roc(Number(slider().value)),
    );
    post.regions.applyPast(answer.patch);
  }

  function start() {
    slider().addEventListener("input", moved);
    dialog().addEventListener("close", () => post.regions.applyPast({}));
    const forms = post.find("select", dialog());
    forms.addEventListener("change", () => {
      if (shown)
        post.files.download(`forms/${forms.value}.pdf?${new URLSearchParams({ at: shown.iso })}`);
      forms.value = "";
    });
  }

  post.past = { start, wind, draw };
})();
