"""The style sheets of a table, of a page that holds one, and of the book."""

# Colours are inherited, so that the table suits a dark notebook too. The selectors are specific
# enough to undo the stripes and borders that notebooks give every table.
FIGURE = """\
figure.cvtables { box-sizing: border-box; width: fit-content; min-width: min(32em, 100%);
  max-width: 100%; margin: 1em 0; line-height: 1.3; text-align: left;
  font-family: Charter, "Bitstream Charter", Cambria, "Times New Roman", serif;
  font-variant-numeric: lining-nums tabular-nums; }
figure.cvtables :is(figcaption, .cv-preface, .cv-notes) { width: 0; min-width: 100%;
  overflow-wrap: anywhere; }
figure.cvtables figcaption { margin-bottom: .7em; text-align: center; break-after: avoid; }
figure.cvtables .cv-title { display: block; font-size: 1.15em; font-weight: 600; }
figure.cvtables .cv-panel { overflow-x: auto; }
figure.cvtables .cv-panel + .cv-panel { margin-top: 1.4em; }
figure.cvtables .cv-panel table { width: 100%; margin: 0; border-collapse: collapse;
  table-layout: auto; border: 0; border-top: 2px solid; border-bottom: 2px solid;
  color: inherit; font: inherit; }
figure.cvtables .cv-panel caption { caption-side: top; padding: 0 0 .3em; color: inherit;
  text-align: left; }
figure.cvtables .cv-panel table tr { background: none; break-inside: avoid; }
figure.cvtables .cv-panel :is(th, td) { padding: .1em .6em; border: 0; font-weight: normal;
  text-align: center; white-space: nowrap; }
figure.cvtables .cv-panel thead { border-bottom: 1px solid; }
figure.cvtables .cv-panel thead th { padding-block: .3em; vertical-align: bottom; }
figure.cvtables .cv-panel th.cv-span { padding-bottom: 0; }
figure.cvtables .cv-span > span { display: block; padding-bottom: .25em; border-bottom: 1px solid; }
figure.cvtables .cv-panel .cv-text { text-align: left; }
figure.cvtables .cv-long { display: block; min-width: 10em; white-space: normal;
  overflow-wrap: anywhere; }
figure.cvtables .cv-panel tbody tr:first-child > * { padding-top: .55em; }
figure.cvtables .cv-panel tbody:last-child tr:last-child > * { padding-bottom: .45em; }
figure.cvtables :is(sub, sup) { font-size: .72em; line-height: 0; }
figure.cvtables .cv-mark { display: inline-block; width: 0; }
figure.cvtables .cv-root { border-top: 1px solid; }
figure.cvtables .cv-preface { margin: 0 0 .9em; font-size: .85em; }
figure.cvtables .cv-notes { margin-top: .7em; font-size: .85em; }
figure.cvtables .cv-notes p { margin: .25em 0; }
@media print { figure.cvtables .cv-panel { overflow: visible; break-inside: avoid; }
  figure.cvtables .cv-notes { break-before: avoid; break-inside: avoid; } }
"""

PAGE = """\
:root { color-scheme: light dark; }
body { margin: 2.5em 1em; font-size: 17px; }
body > figure.cvtables { margin: auto; }
@media print { body { margin: 0; font-size: 10pt; } }
"""

BOOK = """\
header, nav { max-width: 40em; margin: auto;
  font-family: Charter, "Bitstream Charter", Cambria, "Times New Roman", serif; }
h1 { text-align: center; }
nav li { margin: .25em 0; }
nav a { color: inherit; }
body > figure.cvtables { margin-top: 4em; min-width: min(40em, 100%); break-before: page; }
"""
