// Copies or downloads a table or a plot.

import { element, sentence, shape } from "./dom.js";

const NAMES = { latex: "LaTeX", xlsx: "Excel", text: "Plain text", markdown: "Markdown" };
const BINARY = ["xlsx", "png", "pdf"];
const DRAWN_STYLES = [
  "fill", "stroke", "stroke-width", "stroke-dasharray", "opacity", "font-family", "font-size",
  "font-style",
];
const PNG_SCALE = 3;
const CAPTION = { size: 13, line: 17, characterWidth: 7 };

const lastFormat = {}; // for each kind of thing

function save(blob, name) {
  const link = element("a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Browsers offer the clipboard only on localhost and over HTTPS; elsewhere a selection serves. */
async function copy(text) {
  if (navigator.clipboard) return navigator.clipboard.writeText(text);
  const [area, focused] = [element("textarea", { class: "unseen" }, text), document.activeElement];
  document.body.append(area);
  area.select();
  const copied = document.execCommand("copy");
  area.remove();
  focused.focus();
  if (!copied) throw new Error("this browser does not allow copying; download it instead");
}

/** Files map each format to its `ending`, and to a function that gives its `content` as a Blob. */
export const serverFiles = (endings, fetchAs) =>
  Object.fromEntries(
    Object.entries(endings).map(([format, ending]) => [
      format,
      { ending, content: async () => (await fetchAs(format)).blob() },
    ]),
  );

/** The files of a plot that the page has drawn. */
export const drawingFiles = (figure) => ({
  svg: { ending: ".svg", content: async () => svgFile(figure.querySelector("svg")) },
  png: { ending: ".png", content: () => pngFile(figure.querySelector("svg")) },
});

/** A file has no style sheet, so each mark takes along the styles that it has on paper. */
function svgFile(drawing) {
  const copy = drawing.cloneNode(true);
  const [shown, marks] = [drawing, copy].map((root) => [...root.querySelectorAll("*")]);
  drawing.classList.add("on-paper");
  for (const [place, mark] of marks.entries()) {
    const style = getComputedStyle(shown[place]);
    for (const name of DRAWN_STYLES) mark.setAttribute(name, style.getPropertyValue(name));
  }
  drawing.classList.remove("on-paper");
  addCaption(copy, getComputedStyle(drawing).fontFamily);
  return new Blob([new XMLSerializer().serializeToString(copy)], { type: "image/svg+xml" });
}

function addCaption(drawing, font) {
  const { width, height: top } = drawing.viewBox.baseVal;
  const line = new RegExp(`\\S.{0,${Math.floor(width / CAPTION.characterWidth)}}(?= |$)`, "g");
  const lines = drawing.getAttribute("aria-label").match(line);
  const style = { "text-anchor": "middle", "font-family": font, "font-size": CAPTION.size };
  for (const [place, text] of lines.entries()) {
    const y = top + CAPTION.line * (place + 1);
    drawing.append(shape("text", { x: width / 2, y, ...style }, text));
  }
  const height = top + CAPTION.line * (lines.length + 1);
  const frame = { width, height, viewBox: `0 0 ${width} ${height}` };
  for (const [name, value] of Object.entries(frame)) drawing.setAttribute(name, value);
}

async function pngFile(drawing) {
  const image = Object.assign(new Image(), { src: URL.createObjectURL(svgFile(drawing)) });
  await image.decode();
  URL.revokeObjectURL(image.src);
  const [width, height] = [image.width * PNG_SCALE, image.height * PNG_SCALE];
  const canvas = element("canvas", { width, height });
  const context = Object.assign(canvas.getContext("2d"), { fillStyle: "white" });
  context.fillRect(0, 0, width, height);
  context.drawImage(image, 0, 0, width, height);
  return new Promise((resolve) => canvas.toBlob(resolve));
}

/** `thing` is "table" or "plot", and `name` that of the file. */
export function exportBar(thing, name, files) {
  const options = Object.keys(files).map((format) =>
    element("option", { value: format }, NAMES[format] ?? format.toUpperCase()),
  );
  const select = element("select", {}, ...options);
  if (lastFormat[thing] in files) select.value = lastFormat[thing];
  const status = element("span", { class: "hint", role: "status" });
  const button = (label, done, act) => {
    const node = element("button", { type: "button" }, label);
    node.addEventListener("click", async () => {
      status.textContent = "";
      try {
        await act(files[select.value]);
        status.textContent = done;
      } catch (error) {
        status.textContent = sentence(error.message);
      }
    });
    return node;
  };
  const copier = button("Copy", "Copied.", async (file) =>
    copy(await (await file.content()).text()),
  );
  const saver = button("Download", "", async (file) =>
    save(await file.content(), name + file.ending),
  );
  const chosen = () => {
    lastFormat[thing] = select.value;
    copier.disabled = BINARY.includes(select.value);
    status.textContent = "";
  };
  copier.hidden = thing === "plot";
  select.addEventListener("change", chosen);
  chosen();
  const label = element("label", {}, `This ${thing} as `, select);
  return element("div", { class: `export ${thing}-export` }, label, copier, saver, status);
}
