// The drawing tools. Each works on a shape of plain data, which map/draft.js stores whenever it
// changes. `Tool` in tests/scripts/types/map.d.ts describes what a tool provides.
(() => {
  const post = (window.post ??= /** @type {Post} */ ({}));
  const TURNING_ARM_PX = 80;
  const ZONES = ["hot", "warm", "cold"];
  const geo = () => post.geo;
  /** @param {number} angle */
  const degrees = (angle) => ((Math.round(angle) % 360) + 360) % 360;
  /** @type {(value: number, least: number, most: number) => number} */
  const between = (value, least, most) => Math.min(Math.max(Math.round(value), least), most);
  /** @param {Value} text */
  const number = (text) => Number(text) || 0;

  /** @type {(field: string, closed: boolean) => Tool<ChainShape>} */
  function chain(field, closed) {
    return {
      read: (values) => ({
        points: String(values[field] ?? "")
          .split("\n")
          .map(geo().read)
          .filter(Boolean),
      }),
      values: ({ points }) =>
        points.length >= (closed ? 3 : 2) ? { [field]: points.map(geo().write).join("\n") } : null,
      problem: ({ points }) => closed && geo().edgesCross(points) && "crossed",
      hint: (shape, adding) => (adding ? "tapCorners" : "dragCorners"),
      tap: (shape, point, map, adding) => adding && shape.points.push(point),
      layers: ({ points }, style) => [
        closed ? L.polygon(points, style) : L.polyline(points, style),
      ],
      handles({ points }, map, adding) {
        /** @type {Handle[]} */
        const corners = points.map((at, index) => ({
          at,
          index,
          move: (to) => (points[index] = to),
        }));
        if (adding) return corners;
        /** @type {Handle[]} */
        const middles = points.slice(0, closed ? undefined : -1).flatMap((from, index) => {
          const to = points[(index + 1) % points.length];
          if (map.project(from).distanceTo(map.project(to)) < 80) return [];
          /** @type {Point} */
          const at = [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2];
          const grab = () => points.splice(index + 1, 0, at);
          return {
            at,
            label: "＋",
            style: "middle",
            grab,
            move: (there) => (points[index + 1] = there),
          };
        });
        return [...corners, ...middles];
      },
    };
  }

  // Returns the members that are shared by the tools whose shapes have a centre.
  /** @param {string} field */
  const centred = (field) => ({
    /** @param {Centred} shape */
    hint: (shape) => (shape.centre ? "dragHandles" : "tapPlace"),
    /** @type {(shape: Centred, point: Point) => Point} */
    tap: (shape, point) => (shape.centre = point),
    /** @param {Values} values */
    centre: (values) => geo().read(values[field]),
    /** @type {(shape: Centred) => Handle} */
    grip: (shape) => ({
      at: post.required(shape.centre),
      label: "✚",
      move: (to) => (shape.centre = to),
    }),
  });

  /** @type {(names: string[]) => Tool<CirclesShape>} */
  function circles(names) {
    const base = centred("centre");
    return {
      ...base,
      read: (values) => ({
        centre: base.centre(values),
        radii: names.map((name) => number(values[name])),
        bearings: [90, 90, 90],
      }),
      values: ({ centre, radii }) =>
        centre && {
          centre: geo().write(centre),
          ...Object.fromEntries(names.map((name, index) => [name, String(radii[index])])),
        },
      // The regulation gives no distances, so the first radii are simply chosen to fit the view.
      tap(shape, point, map) {
        const unit = Math.min(map.getSize().x, map.getSize().y) * geo().metresInAPixel(map) * 0.125;
        const step = unit > 7 ? Math.round(unit / 5) * 5 : Math.ceil(unit);
        if (!shape.centre)
          Object.assign(shape, {
            radii: names.map((_, index) => step * (index + 1)),
            bearings: [90, 50, 90],
          });
        shape.centre = point;
      },
      layers: ({ centre, radii }, style) =>
        centre
          ? radii.map((radius, index) =>
              L.circle(centre, {
                ...style,
                radius,
                className: `${style.className} ${names[index]}`,
              }),
            )
          : [],
      handles(shape) {
        const { centre, radii, bearings } = shape;
        if (!centre) return [];
        /** @type {Handle[]} */
        const rims = radii.map((radius, index) => ({
          at: geo().along(centre, radius, bearings[index]),
          label: "↔",
          move(to) {
            const { metres, bearing } = geo().towards(centre, to);
            radii[index] = between(
              metres,
              (radii[index - 1] ?? 0) + 1,
              (radii[index + 1] ?? 20001) - 1,
            );
            bearings[index] = bearing;
          },
        }));
        return [base.grip(shape), ...rims];
      },
      figures: ({ radii }) =>
        radii
          .map((radius, index) => `${names.length > 1 ? post.say(names[index]) : ""} ${radius} m`)
          .join(" · "),
    };
  }

  const placed = centred("position");
  /** @type {(values: Values) => BoxShape} */
  const readBox = (values) => ({
    centre: placed.centre(values),
    width: number(values.width),
    depth: number(values.depth),
    turned: number(values.turned),
  });
  /** @type {Tool<BoxShape>["layers"]} */
  const outlineOfBox = ({ centre, width, depth, turned }, style) =>
    centre && width ? [L.polygon(geo().rectangle(centre, width, depth, turned), style)] : [];

  /** @type {Tool<BoxShape>} */
  const mark = {
    ...placed,
    read: readBox,
    values: ({ centre, width, turned }) =>
      centre && { position: geo().write(centre), ...(width ? { turned: String(turned) } : {}) },
    layers: (shape, style) =>
      shape.centre && !shape.width
        ? [L.circleMarker(shape.centre, style)]
        : outlineOfBox(shape, style),
    handles(shape, map) {
      if (!shape.centre) return [];
      const arm = Math.max(TURNING_ARM_PX * geo().metresInAPixel(map), shape.depth / 2);
      /** @type {Handle} */
      const turner = {
        at: geo().along(shape.centre, arm, shape.turned),
        label: "↻",
        move: (to) =>
          (shape.turned = degrees(geo().towards(post.required(shape.centre), to).bearing)),
      };
      return [placed.grip(shape), ...(shape.width ? [turner] : [])];
    },
    figures: ({ width, depth, turned }) => (width ? `${width}×${depth} m · ${turned}°` : ""),
  };

  /** @type {Tool<PlanShape>} */
  const plan = {
    ...placed,
    hint: () => "dragPlan",
    tap: () => false,
    read: (values, { aspect = NaN }) => ({ ...readBox(values), aspect }),
    values: ({ centre, width, turned }) =>
      centre && { position: geo().write(centre), width: String(width), turned: String(turned) },
    layers: (shape, style) => outlineOfBox({ ...shape, depth: shape.width * shape.aspect }, style),
    handles(shape) {
      if (!shape.centre) return [];
      const { centre, width, aspect, turned } = shape;
      /** @type {Handle[]} */
      const corners = geo()
        .rectangle(centre, width, width * aspect, turned)
        .map((at) => ({
          at,
          label: "↔",
          move(to) {
            const [was, now] = [at, to].map((point) => geo().towards(centre, point));
            shape.width = between((width * now.metres) / was.metres, 1, 20000);
            shape.turned = degrees(turned + now.bearing - was.bearing);
          },
        }));
      return [placed.grip(shape), ...corners];
    },
    figures: ({ width, turned }) => `${width} m · ${turned}°`,
  };

  post.tools = {
    outline: chain("outline", true),
    path: chain("path", false),
    rings: circles(ZONES),
    circle: circles(["radius"]),
    mark,
    plan,
  };
})();
