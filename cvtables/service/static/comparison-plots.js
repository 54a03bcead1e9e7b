// The plots of a comparison. The page draws the intervals itself, and the server the other kinds.

import { widthOf } from "./axes.js";
import { byId, element } from "./dom.js";
import { drawingFiles, exportBar, serverFiles } from "./exporting.js";
import { intervalPlot } from "./interval-plot.js";

let lastKind;

/** `fetchAs` gives the server's response for a format, with any further options. */
export function plots(result, pictures, fetchAs) {
  const names = result.plot_kinds;
  const place = element("div");
  const options = Object.entries(names).map(([value, name]) => element("option", { value }, name));
  const select = element("select", {}, ...options);
  select.value = [lastKind, "anom", "intervals", "letters"].find((kind) => kind in names);

  async function drawn(kind) {
    if (kind === "intervals") {
      const figure = intervalPlot(result, widthOf(byId("compare-result")));
      return [figure, drawingFiles(figure)];
    }
    const files = serverFiles(pictures, (format) => fetchAs(format, { kind }));
    const src = URL.createObjectURL(await files.svg.content());
    const image = element("img", { src, alt: names[kind] });
    image.addEventListener("load", () => URL.revokeObjectURL(src));
    return [element("figure", { class: "plot" }, image), files];
  }

  async function show() {
    const kind = select.value;
    place.replaceChildren(element("p", { class: "waiting" }, "Drawing…"));
    const parts = await drawn(kind).then(
      ([figure, files]) => [figure, exportBar("plot", `${result.procedure}-${kind}`, files)],
      (error) => [element("p", { class: "hint" }, `Not shown: ${error.message}.`)],
    );
    if (kind === select.value) place.replaceChildren(...parts);
  }

  select.addEventListener("change", () => {
    lastKind = select.value;
    show();
  });
  show();
  const chooser = element("div", { class: "export" }, element("label", {}, "Plot ", select));
  return element("div", { id: "comparison-plot" }, chooser, place);
}
