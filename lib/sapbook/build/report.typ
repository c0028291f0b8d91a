// The layout of every trial's PDFs. build/pdf.py gives it the report, as JSON, and calls `typeset`.
#import "prose.typ": has-tag, prose
#import "tables.typ": *
#let report = json(bytes(sys.inputs.report))
#let pages = (report.chapters + report.methods).map(chapter => (chapter.address, chapter.title)).to-dict()

#let banner(data) = text(fill: alarm, weight: "bold", data.text)
// The first banner shares a line with the title, if it is short. The top margin has room for all.
#let beside = report.banners.slice(0, int(report.banners.len() > 0 and report.banners.first().text.len() < 60))
#let below = report.banners.slice(beside.len())
#let header-lines = below.map(data => calc.ceil(data.text.len() / 100)).sum(default: 0)
#let top-margin = 2.2cm + calc.max(0, header-lines - 1) * 0.36cm
#let text-height = 29.7cm - top-margin - 2.2cm

#let drawing(data, widest, tallest) = {
  let shrink = calc.min(1, widest / (data.width * 1in), tallest / (data.height * 1in))
  image(bytes(data.svg), format: "svg", width: data.width * 1in * shrink, alt: data.alt)
}
#let picture(data, tallest, sticky) = block(breakable: false, sticky: sticky, spacing: if not data.brief { 1.5em } else { 1em }, width: 100%, {
  caption(data)
  align(center, drawing(data, text-width, tallest))
  block(above: 0.5em, footnotes(data))
})

#let notice(data) = block(
  width: 100%, inset: (x: 8pt, y: 5pt), spacing: 0.7em, breakable: false,
  stroke: (left: 2pt + if data.tone == "note" { accent } else { alarm }),
  fill: if data.tone == "note" { rgb("#eef5fa") } else { rgb("#fdf2e9") },
  text(size: 9.5pt)[#strong(data.title) #data.text],
)

// Typst's own grammar of Python would take a third of the time that a report takes to set.
#let cell-syntax = bytes(```
name: Cell
file_extensions: [cell]
scope: source.cell
contexts:
  main:
    - {match: '#.*', scope: comment.line}
    - {match: '\b\d[\d_.]*', scope: constant.numeric}
    - {match: '\b(True|False|None)\b', scope: constant.language}
    - {match: '\b(and|as|assert|break|class|continue|def|del|elif|else|except|finally|for|from|if|import|in|is|lambda|not|or|pass|raise|return|try|while|with|yield)\b', scope: keyword}
    - {match: '("{3}|\x27{3}|"|\x27)', push: text}
  text:
    - meta_scope: string.quoted
    - match: '\\.'
    - {match: '\1', pop: true}
```.text)

#let tallest-picture = text-height - 3.8cm
#let show-block(data, tallest: tallest-picture, closing: none) = {
  if data.kind == "markdown" { prose(data.text, pages) }
  if data.kind == "quotation" {
    block(width: 100%, inset: 8pt, stroke: 0.5pt + luma(160), text(size: 9.5pt, {
      block(sticky: true, text(font: sans, size: 8pt, fill: muted, data.title))
      prose(data.text, pages)
    }))
  }
  if data.kind == "code" { raw(data.source, lang: "cell", syntaxes: cell-syntax, block: true) }
  if data.kind == "sentence" { par(data.text) }
  if data.kind == "notice" { notice(data) }
  if data.kind == "table" { data-table(data, closing) }
  if data.kind == "picture" { picture(data, tallest, closing != none) }
  parbreak()
  if data.kind != "table" { closing }
}

#let is-exhibit(data) = data.kind in ("table", "picture")
#let is-heading(node) = has-tag(node, "h1", "h2", "h3", "h4", "h5", "h6")
#let opens(data) = data.kind == "markdown" and data.text.len() > 0 and is-heading(data.text.first())

// A heading, and the words and code under it, stay on the page of the table or figure that they lead to.
#let led-to(lead, data, closing) = context {
  let opening = lead.map(show-block).join()
  let room = text-height - measure(opening, width: text-width).height - 1cm
  let needed = if data.kind == "picture" { 0.75 * calc.min(data.height * 1in, tallest-picture) + 3.8cm }
    else if is-long(data) { 10cm } else { data.rows.len() * 0.5cm + 5cm }
  if needed > room { opening + show-block(data, closing: closing) } else {
    block(sticky: true, breakable: false, width: 100%, above: 1.5em, opening)
    show-block(data, tallest: room - 3.8cm, closing: closing)
  }
}

#let show-blocks(blocks) = {
  let shown = ()
  for data in blocks {
    // A cell is parted before its last heading, which may lead to a table.
    let at = if data.kind == "markdown" { range(data.text.len()).rev().find(at => is-heading(data.text.at(at))) }
    shown += if at in (none, 0) { (data,) } else { (data + (text: data.text.slice(0, at)), data + (text: data.text.slice(at))) }
  }
  // A closing sentence takes its table or figure along, and so never has a page to itself.
  let last = range(shown.len()).rev().find(at => shown.at(at).kind != "sentence")
  let closing = if last != none { shown.slice(last + 1).map(show-block).join() }
  let lead = ()
  for (at, data) in shown.slice(0, if last != none { last + 1 }).enumerate() {
    let closing = if at == last { closing }
    if opens(data) { lead.map(show-block).join(); lead = () }
    if lead != () and is-exhibit(data) { led-to(lead, data, closing); lead = () }
    else if at != last and (lead != () or opens(data)) { lead.push(data) }
    else { lead.map(show-block).join(); show-block(data, closing: closing) }
  }
}

// The summary is set close. With `small`, a figure shrinks to have its words beside it.
#let summary(blocks, small) = {
  set text(size: 9.5pt)
  set par(leading: 0.5em, spacing: 0.7em)
  let aside = ()
  for (at, data) in blocks.enumerate() {
    if at in aside { continue }
    if opens(data) and data.text.len() <= 2 {
      let links = text(font: sans, size: 7pt, fill: muted, prose(data.text.slice(1), pages))
      block(sticky: true, above: 1.2em, below: 0.7em, inset: (bottom: 3pt), stroke: (bottom: 0.5pt + accent), grid(
        columns: (1fr, auto), align: bottom, prose(data.text.slice(0, 1), pages), links,
      ))
    } else if data.kind == "picture" and small {
      let end = range(at + 1, blocks.len()).find(next => blocks.at(next).kind != "sentence")
      aside = range(at + 1, if end == none { blocks.len() } else { end })
      let words = aside.map(next => show-block(blocks.at(next))).join()
      let side-by-side = block(breakable: false, grid(
        columns: (11.8cm, 1fr), gutter: 0.3cm,
        align(center, drawing(data, 11.8cm, 11cm)), caption(data) + words + footnotes(data),
      ))
      // Many words beside a short figure would save nothing.
      (show-block(data, tallest: 11cm) + words, side-by-side).sorted(key: form => measure(form, width: text-width).height).first()
    } else { show-block(data, tallest: 11cm) }
  }
}

// It should fit two pages, less what a figure that moves to the second can leave empty.
#let show-summary(blocks) = context {
  summary(blocks, measure(summary(blocks, false), width: text-width).height > 2 * text-height - 11cm)
}

#let show-chapter(chapter, code) = {
  // The contents leave a gap before the pages that follow the plan's sections.
  if chapter.name == "data" [#heading(level: 1, chapter.title) <closing>] else { heading(level: 1, chapter.title) }
  [#metadata(none)#label(chapter.address)]
  if chapter.citation != "" {
    block(sticky: true, text(font: sans, size: 8pt, fill: muted, {
      chapter.citation
      if chapter.methods.len() > 0 [\ Methods, in appendix A: #chapter.methods.join("; ")]
    }))
  }
  set heading(outlined: false)
  let shown = chapter.blocks.filter(data => data.kind != "code" or (code and not data.folded))
  if chapter.name == "summary" { show-summary(shown) } else { show-blocks(shown) }
}

#let exhibits = report.chapters.map(chapter => chapter.blocks).flatten().filter(data => data.at("anchor", default: "") != "")
// A short list is kept on one page.
#let list-exhibits(kind, title) = if exhibits.any(data => data.kind == kind) {
  show: block.with(above: 1.5em, breakable: exhibits.filter(data => data.kind == kind).len() > 20)
  heading(level: 1, outlined: false, bookmarked: true, title)
  set text(size: 9.5pt)
  show link: set text(fill: black)
  grid(columns: (auto, 1fr, 2em), column-gutter: 0.8em, row-gutter: 0.62em, align: (left, left, right + bottom),
    ..exhibits.filter(data => data.kind == kind).map(data => {
      let place = label(data.anchor)
      let number = context query(place).map(found => str(found.location().page())).join()
      (data.label, link(place, data.title) + box(width: 1fr, repeat(gap: 0.15em)[.]), number).map(cell => grid.cell(breakable: false, cell))
    }).flatten(),
  )
}

#let typeset(code: true) = [
  #set document(title: report.title, date: none)
  #set text(font: serif, size: body-size, lang: "en")
  #set par(leading: 0.58em, spacing: 0.95em)
  #set page(
    paper: "a4",
    margin: (x: 2cm, top: top-margin, bottom: 2.2cm),
    header-ascent: 0.8cm,
    header: text(font: sans, size: 7.5pt, grid(
      columns: (1fr, auto),
      column-gutter: 1em,
      row-gutter: 0.58em,
      text(fill: muted, report.title), beside.map(banner).join(),
      ..below.map(data => grid.cell(colspan: 2, banner(data))),
    )),
    foreground: context {
      let page = here().page()
      for (start, end) in query(<table-start>).zip(query(<table-end>)) {
        if start.location().page() < page and page <= end.location().page() {
          place(top + left, dx: 2cm, dy: top-margin - 0.42cm, text(font: sans, size: 8pt)[*#start.value,* continued])
        }
      }
    },
    footer: context text(font: sans, size: 7.5pt, fill: muted, grid(
      columns: (1fr, auto),
      gutter: 2em,
      [Lock: #report.lock], [Page #counter(page).display("1 of 1", both: true)],
    )),
  )
  #show heading: set text(font: sans, fill: accent, size: 10pt)
  #show heading.where(level: 1): set text(size: 14pt)
  #show heading: set block(above: 1.5em, below: 0.8em)
  #show raw: set text(font: ("DejaVu Sans Mono", sans), size: 8.4pt)
  #show raw.where(block: true): it => block(
    width: 100%, inset: 6pt, fill: luma(246), breakable: it.lines.len() > 20, text(size: 7.3pt, it),
  )
  // At the size of code, this font's tilde would pass for a minus sign.
  #show raw: it => { show "~": set text(size: 1.25em, weight: "bold"); it }
  #show regex("\b[A-Z]{2,}(-[A-Z0-9]{1,3})+\b"): box
  #show link: set text(fill: accent)

  // Tables written in Markdown.
  #show figure: set block(breakable: true)
  #show figure.where(kind: table): it => {
    set text(size: 9.5pt)
    set table(stroke: (_, y) => (bottom: if y == 0 { 0.6pt } else { 0.3pt + luma(200) }))
    show table.cell: set align(left)
    show table.cell.where(y: 0): strong
    context block(width: 100%, breakable: measure(it, width: text-width).height > 8cm, it)
  }

  // A formula wider than the page is scaled to fit it.
  #show math.equation.where(block: true): it => layout(room => {
    let needed = measure(it).width
    if needed <= room.width { it } else { scale(room.width / needed * 100%, reflow: true, box(width: needed, it)) }
  })

  // Title page and contents.
  #v(6cm)
  #text(font: sans, size: 24pt, weight: "bold", fill: accent, report.title)

  #text(font: sans, size: 14pt)[Statistical report#if code [, with its code]]
  #v(1.5cm)
  #grid(
    columns: (3cm, 1fr),
    row-gutter: 0.9em,
    ..(
      ("Plan", report.sap), ("Registration", report.registration),
      ("Data lock", report.lock), ("Generated", report.built),
    ).filter(row => row.last() != "").map(((name, value)) => (strong(name), value)).flatten(),
  )
  #v(1cm)
  #for data in report.banners { notice((title: data.text, text: "", tone: "warning")) }
  #pagebreak()
  #show outline.entry: it => if not it.element.has("label") { it } else {
    block(above: 1.4em, if it.element.label == <part> { strong(it) } else { it })
  }
  #outline(title: "Contents", depth: 1)
  #if exhibits.len() + report.chapters.len() > 42 { pagebreak(weak: true) }
  #list-exhibits("table", "Tables")
  #list-exhibits("picture", "Figures")

  #let part = ""
  #for chapter in report.chapters {
    pagebreak(weak: true)
    if chapter.part != part and chapter.part != "" {
      [#heading(level: 1, text(fill: muted, chapter.part)) <part>]
    }
    part = chapter.part
    show-chapter(chapter, code)
  }

  #if report.methods.len() > 0 {
    pagebreak(weak: true)
    heading(level: 1)[Appendix A. Methods]
    for method in report.methods {
      heading(level: 2, text(size: 12pt, method.title))
      [#metadata(none)#label(method.address)]
      set heading(offset: 1)
      for data in method.blocks { show-block(data) }
    }
  }

  #if code {
    pagebreak(weak: true)
    heading(level: 1)[Appendix B. Code]
    [Every cell of every section, in the report's order.]
    for chapter in report.chapters {
      let cells = chapter.blocks.filter(data => data.kind == "code")
      if cells.len() > 0 { heading(level: 2, chapter.title) }
      for data in cells { show-block(data) }
    }
  }
]
