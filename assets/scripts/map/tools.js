// The drawing tools. A tool works on a plain `shape`, which is stored as it changes:
//   read(values)           the shape that an editor's values describe
//   values(shape)          the reverse, or null while it is unfinished
//   tap(shape, point, map) what a tap on the map does
//   layers(shape)          its outline
//   handles(shape, map)    what can be dragged: {at, move(point)} and perhaps a label or a style
(() => {
  const post = (window.post ??= {});
  const TURNING_ARM = 80; // pixels
  const ZONES = ["hot", "warm", "cold"];
  const geo = () => post.geo;
  const degrees = (angle) => ((Math.round(angle) % 360) + 360) % 360;
  const between = (value, least, most) => Math.min(Math.max(Math.round(value), least), most);
  const number = (text) => Number(text) || 0;

  function chain(field, closed) {
    return {
      read: (values) => ({
        points: (values[field] ?? "").split("\n").map(geo().read).filter(Boolean),
      }),
      values: ({ points }) =>
        points.length >= 2 + closed ? { [field]: points.map(geo().write).join("\n") } : null,
      problem: ({ points }) => closed && geo().edgesCross(points) && "crossed",
      hint: (shape, adding) => (adding ? "tapCorners" : "dragCorners"),
      tap: (shape, point, map, adding) => adding && shape.points.push(point),
      layers: ({ points }, style) => [(closed ? L.polygon : L.polyline)(points, style)],
      handles({ points }, map, adding) {
        const corners = points.map((at, index) => ({
          at,
          index,
          move: (to) => (points[index] = to),
        }));
        if (adding) return corners;
        const middles = points.slice(0, closed ? undefined : -1).flatMap((from, index) => {
          const to = points[(index + 1) % points.length];
          if (map.project(from).distanceTo(map.project(to)) < 80) return [];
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

  // What the tools that have a centre share.
  const centred = (field) => ({
    hint: (shape) => (shape.centre ? "dragHandles" : "tapPlace"),
    tap: (shape, point) => (shape.centre = point),
    centre: (values) => geo().read(values[field]),
    grip: (shape) => ({ at: shape.centre, label: "✚", move: (to) => (shape.centre = to) }),
  });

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
      // The regulation gives no distances, so the first radii are only what fits the view.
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
        const rims = radii.map((radius, index) => ({
          at: centre && geo().along(centre, radius, bearings[index]),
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
        return centre ? [base.grip(shape), ...rims] : [];
      },
      figures: ({ radii }) =>
        radii
          .map((radius, index) => `${names.length > 1 ? post.say(names[index]) : ""} ${radius} m`)
          .join(" · "),
    };
  }

  const placed = centred("position");
  const readBox = (values) => ({
    centre: placed.centre(values),
    width: number(values.width),
    depth: number(values.depth),
    turned: number(values.turned),
  });
  const outlineOfBox = ({ centre, width, depth, turned }, style) =>
    centre && width ? [L.polygon(geo().rectangle(centre, width, depth, turned), style)] : [];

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
      const arm = Math.max(TURNING_ARM * geo().metresInAPixel(map), shape.depth / 2);
      const turner = {
        at: geo().along(shape.centre, arm, shape.turned),
        label: "↻",
        move: (to) => (shape.turned = degrees(geo().towards(shape.centre, to).bearing)),
      };
      return [placed.grip(shape), ...(shape.width ? [turner] : [])];
    },
    figures: ({ width, depth, turned }) => (width ? `${width}×${depth} m · ${turned}°` : ""),
  };

  const plan = {
    ...placed,
    hint: () => "dragPlan",
    tap: () => false,
    read: (values, { aspect }) => ({ ...readBox(values), aspect }),
    values: ({ centre, width, turned }) =>
      centre && { position: geo().write(centre), width: String(width), turned: String(turned) },
    layers: (shape, style) => outlineOfBox({ ...shape, depth: shape.width * shape.aspect }, style),
    handles(shape) {
      if (!shape.centre) return [];
      const { centre, width, aspect, turned } = shape;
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
