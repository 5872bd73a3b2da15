// Makes the chime and the siren, and shows whether they can be heard. A browser allows sound only
// after a tap, and iOS takes it away again for a call, another app or a locked screen.
//
// <body data-sound> is "on", "off" before the first tap, or "lost" once it has been taken away.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const WATCH_MS = 1000;
  // Browsers differ in which of these they count as permission to make sound.
  const GESTURES = ["pointerup", "touchend", "click", "keydown"];

  /** @type {AudioContext | null} */
  let audio = null;
  // After an interruption, iOS may report a context as running although its clock stands still.
  let frozen = false;
  /** @type {number | null} */
  let clockSeen = null;
  // A context that has stopped once may never play again, so the next tap replaces it.
  let suspect = false;
  // This is the number of notes in the most urgent chime that could not be played.
  let owed = 0;

  const playing = () => (audio?.state === "running" && !frozen ? audio : null);

  function show() {
    const before = document.body.dataset.sound;
    const state = playing() ? "on" : post.tabStorage.read("sound") || suspect ? "lost" : "off";
    document.body.dataset.sound = state;
    if (state === before) return;
    post.setText(post.find("#sound-lost"), state === "lost" ? post.say("soundOff") : "");
    if (state !== "on") return;
    post.tabStorage.write("sound", true);
    chime(owed);
    owed = 0;
    post.emit("sound");
  }

  function open() {
    // Without this, an iPhone's or iPad's silent mode mutes the page and the page cannot tell.
    if (navigator.audioSession) navigator.audioSession.type = "playback";
    const old = audio;
    const opened = (audio = new AudioContext());
    [frozen, clockSeen, suspect] = [false, null, false];
    old?.close().catch(() => {});
    opened.addEventListener("statechange", () => {
      if (opened !== audio) return;
      suspect ||= opened.state !== "running";
      show();
    });
    return opened;
  }

  // Asks for sound. A refusal needs no handling, because the page shows it and asks again.
  function resume() {
    if (playing()) return;
    const context = audio && audio.state !== "closed" ? audio : open();
    if (frozen) context.suspend().catch(() => {});
    context.resume().then(show, () => {});
  }

  function tapped() {
    // The end of a scroll is no permission, and a context that is opened then would not play.
    if (navigator.userActivation?.isActive === false) return;
    if (!playing() && suspect) open();
    resume();
  }

  function watch() {
    if (audio?.state === "running") {
      frozen = audio.currentTime === clockSeen;
      clockSeen = audio.currentTime;
      suspect ||= frozen;
    }
    recover();
  }

  function recover() {
    show();
    if (document.body.dataset.sound === "lost") resume();
  }

  /** @param {number} notes */
  function chime(notes) {
    const context = playing();
    if (!context) {
      if (document.body.dataset.sound === "lost") owed = Math.max(owed, notes);
      return;
    }
    for (let note = 0; note < notes; note++) {
      const at = context.currentTime + note * 0.35;
      const tone = new OscillatorNode(context, { frequency: 880 });
      const volume = new GainNode(context);
      volume.gain.setValueAtTime(0.4, at);
      volume.gain.exponentialRampToValueAtTime(0.001, at + 0.6);
      tone.connect(volume).connect(context.destination);
      tone.start(at);
      tone.stop(at + 0.6);
    }
  }

  // The siren is a rising wail for an order to evacuate, and a steady note for one to stop work.
  /** @param {boolean} wailing */
  function siren(wailing) {
    if (navigator.userActivation?.hasBeenActive) navigator.vibrate?.(900);
    const context = playing();
    if (!context) return resume();
    const at = context.currentTime;
    const tone = new OscillatorNode(context, { type: "square", frequency: wailing ? 600 : 740 });
    if (wailing) tone.frequency.linearRampToValueAtTime(1300, at + 1.2);
    tone.connect(new GainNode(context, { gain: 0.5 })).connect(context.destination);
    tone.start(at);
    tone.stop(at + (wailing ? 1.3 : 0.9));
  }

  // Plays one note as soon as there is sound, so that the person hears how loud it is.
  function test() {
    if (playing()) chime(1);
    else owed = Math.max(owed, 1);
    resume();
  }

  function start() {
    document.body.append(post.element("div", { id: "sound-lost", role: "status" }));
    GESTURES.forEach((name) => addEventListener(name, tapped, { capture: true, passive: true }));
    document.addEventListener("visibilitychange", recover);
    addEventListener("pageshow", recover);
    setInterval(watch, WATCH_MS);
    // Most browsers remember the tap across a reload. The others show that sound is lost.
    recover();
  }

  post.sound = { start, chime, siren, test };
})();
