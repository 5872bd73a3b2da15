// Chooses the fields that an editor shows, and adapts each to the button that opened the editor.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));

  /** @typedef {(spec: FieldSpec, action: OpenAction) => FieldSpec} Adapter */

  // An editor that was opened to record something earlier needs the time at which it happened.
  /** @type {Adapter} */
  const dated = (spec, { late }) =>
    late && spec.name === "at" ? { ...spec, required: true, hint: "" } : spec;

  /** @type {Adapter} */
  const listed = (spec, { lists, chips }) => ({
    ...spec,
    picks: lists?.[spec.name] ?? spec.picks,
    chips: chips?.[spec.name],
  });

  /** @type {Adapter} */
  const offered = (spec, { offering, options }) => {
    const wanted = options?.[spec.name] ?? offering;
    return wanted && spec.options
      ? { ...spec, options: spec.options.filter(([value]) => wanted.includes(value)) }
      : spec;
  };

  // A signer has to type their name, unless the device already carries it.
  /** @type {Adapter} */
  const signed = (spec, { signer }) =>
    signer && spec.name === "name" && signer !== post.storage.read("name")
      ? { ...spec, required: true }
      : spec;

  /** @type {Adapter} */
  const insisted = (spec, { required }) =>
    required?.includes(spec.name) ? { ...spec, required: true, hint: "" } : spec;

  const ADAPTERS = [insisted, dated, listed, offered, signed];

  post.editorFields = (action) => {
    const { open, data, only, leading = [] } = action;
    const { fields } = post.command(open);
    /** @param {FieldSpec} spec */
    const place = ({ name }) => [...leading, name].indexOf(name);
    return fields
      .filter(({ name }) => !(name in (data ?? {})) && (only?.includes(name) ?? true))
      .sort((a, b) => place(a) - place(b))
      .map((declared) => ADAPTERS.reduce((spec, adapt) => adapt(spec, action), declared))
      .map((spec) => post.controls.labelled(spec));
  };
})();
