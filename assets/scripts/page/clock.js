// Clocks and countdowns, from the server's time: the device's own may be wrong by any amount.
(() => {
  const post = (window.post ??= {});
  const TAIPEI_MS = 8 * 3600 * 1000; // Taiwan has no summer time
  const JUMP_MS = 3000;
  const SET_MS = 60000;
  const DISAGREEING_MS = 120000;

  let offsets = [0];
  let audio = null;
  const levels = new Map(); // how urgent each countdown was when last drawn

  // A message is older than it says by its time in transit, so the largest offset is the truest.
  const offset = () => Math.max(...offsets);
  const now = () => Date.now() + offset();
  const two = (number) => String(number).padStart(2, "0");

  // Returns whether one of the two clocks has been set since the last message.
  function hear(serverTime) {
    const sample = serverTime - Date.now();
    const step = Math.abs(sample - offset());
    offsets = step > JUMP_MS ? [sample] : [...offsets.slice(-7), sample];
    return step > SET_MS;
  }

  // Shows what the post says of the laptop's clock, or else that this device's own is off.
  function warn({ problems = [], behind = false } = {}) {
    const minutes = Math.round(Math.abs(offset()) / 60000);
    const own = Math.abs(offset()) >= DISAGREEING_MS ? [post.say("ownClock", minutes)] : [];
    const words = (problems.length ? problems : own).join(" · ");
    const banner = document.getElementById("clock-warning");
    if (!banner || banner.shown === words) return;
    banner.shown = words;
    const command = behind && post.settings.commands["clock.accept"];
    const accept = {
      send: "clock.accept",
      data: {},
      quiet: true,
      confirm: post.say("acceptClock"),
    };
    const shown = [
      post.element("span", {}, words),
      command && post.button(command.title, () => post.act(accept)),
    ];
    banner.replaceChildren(...(words ? shown.filter(Boolean) : []));
  }

  function roc(time) {
    const local = new Date(time + TAIPEI_MS);
    const date = [
      local.getUTCFullYear() - 1911,
      two(local.getUTCMonth() + 1),
      two(local.getUTCDate()),
    ];
    return `${date.join("/")} ${two(local.getUTCHours())}:${two(local.getUTCMinutes())}`;
  }

  function elapsed(milliseconds) {
    const minutes = Math.max(Math.floor(milliseconds / 60000), 0);
    const days = Math.floor(minutes / 1440);
    const clock = `${two(Math.floor(minutes / 60) % 24)}:${two(minutes % 60)}`;
    return (days ? post.say("days", days) : "") + clock;
  }

  function countdown(node, time) {
    const { until, amber, red } = node.dataset;
    const left = Math.ceil((until - time) / 1000);
    const seconds = Math.abs(left);
    const hours = Math.floor(seconds / 3600);
    const clock = `${hours}:${two(Math.floor(seconds / 60) % 60)}:${two(seconds % 60)}`;
    post.setText(node, (left < 0 ? "+" : "") + clock);

    const level = (left <= amber) + (left <= red) + (left <= 0);
    const name = ["calm", "amber", "red", "red"][level];
    if (node.dataset.level !== name) node.dataset.level = name;
    if (node.closest("[data-frozen]")) return;
    if (level > (levels.get(until) ?? (levels.size ? 0 : level))) chime(level);
    levels.set(until, level);
  }

  function tick() {
    const time = now();
    const timeOf = (node) => Number(node.closest("[data-frozen]")?.dataset.frozen ?? time);
    const each = (selector, draw) => document.querySelectorAll(selector).forEach(draw);
    each("[data-clock]", (node) => post.setText(node, roc(timeOf(node))));
    each("[data-since]", (node) => post.setText(node, elapsed(timeOf(node) - node.dataset.since)));
    each("[data-until]", (node) => countdown(node, timeOf(node)));
    each("[data-from]", (node) => {
      const { from, to } = node.dataset;
      const turn = `${Math.min(Math.max((timeOf(node) - from) / (to - from), 0), 1).toFixed(3)}turn`;
      if (node.style.getPropertyValue("--turn") !== turn) node.style.setProperty("--turn", turn);
    });
  }

  function tickEachSecond() {
    tick();
    setTimeout(tickEachSecond, 1005 - (now() % 1000));
  }

  // One note for amber, two for red, three when the meeting is due.
  function chime(notes) {
    if (audio?.state !== "running") return;
    for (let note = 0; note < notes; note++) {
      const at = audio.currentTime + note * 0.35;
      const tone = new OscillatorNode(audio, { frequency: 880 });
      const volume = new GainNode(audio);
      volume.gain.setValueAtTime(0.4, at);
      volume.gain.exponentialRampToValueAtTime(0.001, at + 0.6);
      tone.connect(volume).connect(audio.destination);
      tone.start(at);
      tone.stop(at + 0.6);
    }
  }

  // A rising wail to evacuate, and a steady note to stop work.
  function siren(wailing) {
    if (navigator.userActivation?.hasBeenActive) navigator.vibrate?.(900);
    if (audio?.state !== "running") allowSound();
    if (audio.state !== "running") return;
    const at = audio.currentTime;
    const tone = new OscillatorNode(audio, { type: "square", frequency: wailing ? 600 : 740 });
    if (wailing) tone.frequency.linearRampToValueAtTime(1300, at + 1.2);
    tone.connect(new GainNode(audio, { gain: 0.5 })).connect(audio.destination);
    tone.start(at);
    tone.stop(at + (wailing ? 1.3 : 0.9));
  }

  // Browsers allow sound only after a tap. Until then the page shows a button that asks for one.
  async function allowSound() {
    audio ??= new AudioContext();
    await audio.resume();
    document.body.dataset.sound = "on";
    post.tabStorage.write("sound", true);
  }

  function start() {
    offsets = [post.settings.now - Date.now()];
    post.on("drawn", tick);
    tickEachSecond();
    // Most browsers remember the tap across a reload. In the rest, this waits for the next one.
    if (post.tabStorage.read("sound")) allowSound();
    document.addEventListener("click", () => audio?.state !== "running" && allowSound());
  }

  post.clock = {
    start,
    hear,
    warn,
    now,
    roc,
    siren,
    testChime: () => allowSound().then(() => chime(1)),
  };
})();
