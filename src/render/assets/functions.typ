#let entail-red = rgb("#bf0d0d")
#let entail-mono(words) = text(font: "DejaVu Sans Mono", size: 7.8pt, ligatures: false, words)
#let entail-code(words) = {
  show " ": h(0.33em)
  show regex("[^ -~À-ÖØ-öø-ÿ]"): set text(font: "New Computer Modern Math", size: 9pt)
  entail-mono(words)
}
#let entail-quoted(words) = entail-mono(words.replace(" ", "\u{a0}"))
#let entail-name(letter, subscript, primes) = math.equation(math.attach(
  if letter.clusters().len() == 1 { symbol(letter) } else { math.italic(letter) },
  br: if subscript != "" { if letter == "Γ" { h(0.12em) } + subscript },
  tr: if primes > 0 { math.primes(primes) },
))
// A line that was laid out for A4. In a narrower column it wraps again, even inside a long word.
#let entail-line(words) = block(spacing: 0.65em, {
  show regex("[^ \u{200b}]{24}"): word => word + sym.zws
  par(justify: false, first-line-indent: 0pt, hanging-indent: 5em, text(size: 9pt, words))
})

// An inference. `rows` holds its premises; a step without a `bar` is only its lines.
#let entail-step(lines, rows: (), bar: none, label: []) = (lines: lines, rows: rows, bar: bar, label: label)

// Gives the picture of a step, its size, and where its conclusion begins and ends.
#let entail-set(step) = {
  let (gap, leading) = (11pt, 3pt)
  let lines = stack(spacing: leading, ..step.lines.map(box))
  let size = measure(lines)
  if step.bar == none { return (body: lines, width: size.width, height: size.height, left: 0pt, right: size.width) }

  let bracket = if step.rows.len() > 1 { 7pt } else { 0pt }
  let (placed, width, y, left, right) = ((), 0pt, 0pt, 0pt, 0pt)
  for row in step.rows.map(row => row.map(entail-set)) {
    let x = bracket
    y += calc.max(..row.map(premise => premise.height)) + if placed == () { 0pt } else { gap }
    for premise in row {
      placed.push((x, y - premise.height, premise.body))
      right = x + premise.right
      x += premise.width + gap
    }
    width = calc.max(width, x - gap)
    left = row.first().left
  }
  if bracket > 0pt { (left, right) = (0pt, width) }

  let length = calc.max(size.width, right - left)
  let start = if bracket > 0pt { 0pt } else { (left + right - length) / 2 }
  let shift = calc.max(0pt, -start)
  let (start, y) = (start + shift, if step.bar == "cited" { y - leading / 2 } else { calc.max(y + leading, 4pt) })
  let label = text(size: 7.5pt, fill: if step.bar == "failed" { entail-red } else { black }, step.label)
  let label-size = measure(label)
  let strokes = (solid: 0.4pt, dashed: (thickness: 0.4pt, dash: "dashed"), failed: 1.2pt + entail-red)
  let left = start + (length - size.width) / 2
  let (width, height) = (calc.max(width + shift, start + length + 4pt + label-size.width), y + leading + size.height)
  let body = box(width: width + 1pt, height: height, {
    for (x, y, premise) in placed { place(dx: x + shift, dy: y, premise) }
    if bracket > 0pt { place(line(angle: 90deg, length: y, stroke: 0.4pt)) }
    if step.bar in strokes { place(dx: start, dy: y, line(length: length, stroke: strokes.at(step.bar))) }
    place(dx: start + length + 4pt, dy: y - label-size.height / 2, label)
    place(dx: left, dy: y + leading, lines)
  })
  (body: body, width: width, height: height, left: left, right: left + size.width)
}

// A caption, a tree and its legend, which stay on one page. On A4 only a tree of unusually dense text
// needs the scaling.
#let entail-piece(caption, step, ..legend) = block(breakable: false, width: 100%, above: 1.8em, layout(room => {
  set text(size: 9pt, top-edge: 0.75em, bottom-edge: -0.25em)
  context {
    let tree = entail-set(step)
    let factor = calc.min(1, room.width / (tree.width + 1pt))
    if caption != none { block(below: 0.6em, caption) }
    let body = scale(factor * 100%, origin: top + left, tree.body)
    block(spacing: 0pt, width: 100%, height: tree.height * factor, place(dx: (room.width - tree.width * factor) / 2, body))
  }
}) + if legend.pos() != () { v(0.4em) + legend.pos().map(entail-line).join() })
