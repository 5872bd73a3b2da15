// Reads the device's own position, which a browser gives only to a page on https.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const OPTIONS = { enableHighAccuracy: true, timeout: 20000, maximumAge: 0 };
  // A tablet with no satellite receiver guesses from the network, and can be districts away.
  const VAGUEST_METRES = 100;

  /** @type {Post["position"]["button"]} */
  function button(found) {
    if (!isSecureContext || !navigator.geolocation) return null;
    /** @param {GeolocationPosition} position */
    function take({ coords: { latitude, longitude, accuracy } }) {
      node.ariaBusy = null;
      const metres = Math.ceil(accuracy);
      if (metres > VAGUEST_METRES) return void post.alert(post.say("vaguePosition", metres));
      post.tray.toast(post.say("positionWithin", metres), "saved");
      found([latitude, longitude]);
    }
    /** @param {GeolocationPositionError} error */
    function fail({ code, PERMISSION_DENIED }) {
      node.ariaBusy = null;
      post.alert(post.say(code === PERMISSION_DENIED ? "positionDenied" : "noPosition"));
    }
    const node = post.button(post.say("myPosition"), () => {
      if (node.ariaBusy) return;
      node.ariaBusy = "true";
      navigator.geolocation.getCurrentPosition(take, fail, OPTIONS);
    });
    node.dataset.icon = "locate-fixed";
    return node;
  }

  post.position = { button };
})();
