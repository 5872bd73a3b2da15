// Reads a barcode with the camera, which a browser allows only on https. Chrome on Android can read
// one by itself. Safari cannot, so its frames are sent to the post, which stores none of them.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const LONGEST_SIDE = 1280;
  const PAUSE_MS = 200;
  const REPLY_MS = 5000;

  /** @type {(video: HTMLVideoElement) => Promise<string[] | null>} */
  async function askThePost(video) {
    const scale = Math.min(LONGEST_SIDE / Math.max(video.videoWidth, video.videoHeight), 1);
    const [width, height] = [video.videoWidth, video.videoHeight].map((e) => Math.floor(e * scale));
    const canvas = post.element("canvas", { width, height });
    canvas.getContext("2d")?.drawImage(video, 0, 0, width, height);
    /** @type {Blob | null} */
    const body = await new Promise((resolve) => canvas.toBlob(resolve, "image/jpeg", 0.6));
    const options = { method: "POST", body, signal: AbortSignal.timeout(REPLY_MS) };
    /** @type {{ codes?: string[] } | null} */
    const answer = await post.answerOf(await fetch("/api/v1/barcodes", options).catch(() => null));
    return answer?.codes ?? null;
  }

  // Returns the codes in sight, or null if nothing can read them now.
  /** @type {(video: HTMLVideoElement) => Promise<string[] | null>} */
  async function codesIn(video) {
    try {
      const found = await new (post.required(window.BarcodeDetector))().detect(video);
      return found.map(({ rawValue }) => rawValue);
    } catch {
      return askThePost(video);
    }
  }

  /** @type {Post["scanner"]["scan"]} */
  async function scan(longest) {
    const video = post.element("video", { muted: true, playsInline: true, autoplay: true });
    const advice = post.element("p", { role: "status" }, post.say("aimAtTag"));
    const cancel = post.button(post.say("cancel"), () => dialog.close());
    const properties = { id: "scanner", ariaLabel: post.say("aimAtTag") };
    const dialog = post.element("dialog", properties, video, advice, cancel);
    document.body.append(dialog);
    dialog.showModal();
    /** @type {MediaStream | undefined} */
    let stream;
    try {
      const wanted = { facingMode: "environment", width: { ideal: LONGEST_SIDE } };
      video.srcObject = stream = await navigator.mediaDevices.getUserMedia({ video: wanted });
      while (dialog.open && !document.hidden) {
        const codes = video.videoWidth ? await codesIn(video) : [];
        // With two tags in sight, either could be the wrong patient's.
        const [code, other] = new Set(codes);
        const fits = code && code.length <= longest;
        if (dialog.open && fits && !other) return code;
        const trouble = other ? "twoTags" : code ? "notATag" : codes ? "aimAtTag" : "scanNeedsLink";
        post.setText(advice, post.say(trouble));
        await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
      }
    } catch {
      post.alert(post.say("noCamera"));
    } finally {
      stream?.getTracks().forEach((track) => track.stop());
      dialog.close();
      dialog.remove();
    }
    return null;
  }

  post.scanner = { scan };
})();
