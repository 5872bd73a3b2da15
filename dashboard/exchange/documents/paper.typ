// Sets a Paper (forms/staff/paper.py). Everything arrives as JSON strings, never as markup.
#let paper = json(bytes(sys.inputs.paper))
#let sans = "Noto Sans TC"
#let rule = 0.5pt + luma(40)

#set document(title: paper.title)
#set text(font: ("Noto Serif TC", sans), size: 10pt, lang: paper.lang, hyphenate: true, fallback: false, top-edge: 0.88em, bottom-edge: -0.12em)
#set text(region: "tw") if paper.lang == "zh"
#set par(leading: 0.38em)
#set table(stroke: rule, inset: (x: 4pt, y: 3.6pt))

// A long run without spaces would cross its cell's edge.
#show regex("[!-~]{14,}"): run => run.text.clusters().map(box).join()

#let content-of(cell) = {
  if "caption" in cell { block(below: 0.45em, sticky: true, text(font: sans, cell.caption)) }
  if "diagram" in cell {
    image(bytes(cell.diagram), format: "svg", width: 100%)
  }
  let style = cell.at("style", default: "")
  if style == "label" { text(font: sans, size: 9.5pt, cell.text) }
  else if style == "figure" { text(font: sans, size: 22pt, cell.text) }
  else if style == "struck" {
    let (first, ..notes) = cell.text.split("\n")
    (strike(first), ..notes).join(linebreak())
  } else { cell.text }
}

// One flat of a building's elevation. One that has `lines` is large, and says who searched it.
#let flat-of(cell) = {
  let (signs, ..notes) = cell.text.split("\n")
  let (roomy, dark) = ("lines" in cell, cell.style == "sought")
  let body = {
    set text(font: sans, size: if roomy { 8.5pt } else { 6.5pt }, fill: if dark { white } else { black })
    set par(leading: 0.2em)
    let marks = text(size: if roomy { 6pt + cell.lines * 4pt } else { 8.5pt }, signs.split(" ").map(box).join(" "))
    (cell.at("caption", default: none), marks, ..notes).filter(each => each != none).join(linebreak())
  }
  table.cell(
    colspan: cell.at("across", default: 1),
    fill: if dark { black } else if cell.style == "cleared" { luma(215) },
    stroke: if cell.style == "searching" { 1.6pt + black } else if dark { 0.5pt + luma(150) } else { rule },
    inset: (x: 0.5pt, y: 2pt),
    align: center + horizon,
    if roomy { grid(columns: (0pt, 1fr), block(height: cell.lines * 5.5mm), body) } else { body },
  )
}

#let cell-of(cell) = {
  if type(cell) == str { return cell }
  let style = cell.at("style", default: "")
  if style in ("flat", "searching", "cleared", "sought") { return flat-of(cell) }
  if style in ("axis", "note") {
    return table.cell(
      colspan: cell.at("across", default: 1),
      inset: (x: 0pt, y: 2pt),
      align: if style == "axis" { center + horizon } else { auto },
      text(font: sans, size: 8pt, cell.text),
    )
  }
  let body = content-of(cell)
  if "lines" in cell {
    let height = (cell.lines + int("caption" in cell)) * 1.35em
    body = grid(columns: (0pt, 1fr), block(height: height), body)
  }
  table.cell(
    colspan: cell.at("across", default: 1),
    rowspan: cell.at("down", default: 1),
    fill: if style == "label" { luma(236) },
    align: if style == "number" { right } else if style == "figure" { center } else { auto },
    body,
  )
}

// `foot` stays on a page with the last row. Typst ties rows only by a cell that spans them, so
// one does, in a column of no width. A row over 10 cm tall is left free, or it might not fit a page.
#let table-of(given, width, foot: none) = {
  if given.heading != "" {
    block(above: 0.9em, below: 0.45em, sticky: true, text(font: sans, size: 11pt, given.heading))
  }
  let columns = given.widths.map(width => width * 1fr)
  let rows = given.rows.map(row => row.map(cell-of))
  if foot != none {
    let edge = table.cell.with(stroke: none, inset: 0pt)
    let tall = measure(width: width, table(columns: columns, ..rows.last())).height > 10cm
    let last = rows.pop() + (edge(rowspan: 2, breakable: tall)[],)
    let bare = (stroke: (x: none, bottom: none), inset: (top: 0.45em, rest: 0pt))
    let border = table.vline(x: columns.len(), end: rows.len() + 1, stroke: rule)
    rows = rows.map(row => row + (edge[],))
    rows += (last, table.cell(colspan: columns.len(), ..bare, foot), border)
    columns.push(0pt)
  }
  block(above: 0.45em, below: 0.45em, breakable: given.breakable, table(
    columns: columns,
    ..if given.bare { (stroke: none) },
    ..if given.head > 0 { (table.header(..rows.slice(0, given.head).flatten()),) },
    ..rows.slice(given.head).flatten(),
  ))
}

#let small(body) = text(font: sans, size: 8pt, fill: luma(60), body)
#set page(
  paper: "a4",
  margin: (x: 14mm, top: 18mm, bottom: 15mm),
  header-ascent: 2mm,
  header: grid(
    columns: (auto, 1fr, auto),
    column-gutter: 2mm,
    align: bottom,
    if paper.drill != "" { box(stroke: 1pt, inset: 2.5pt, text(font: sans, paper.drill)) },
    small(paper.incident),
    small(paper.stamp),
  ),
  footer: context grid(
    columns: (1fr, auto),
    column-gutter: 4mm,
    small(paper.title + paper.warning),
    small(counter(page).display("1 / 1", both: true)),
  ),
)

#for section in paper.sections {
  page(flipped: section.landscape, {
    align(center, block(below: 0.6em, text(font: sans, size: 15pt, section.title)))
    let (tables, width) = (section.tables, section.width * 1mm)
    let foot = if section.signed { table-of(tables.pop(), width) }
    for (index, given) in tables.enumerate(start: 1) {
      if index == tables.len() and foot != none { context table-of(given, width, foot: foot) }
      else { table-of(given, width) }
    }
  })
}
