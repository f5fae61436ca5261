// A figure as an image that can stand alone, with its title, legend, scenario and source.
import { axisName, axisNames, drawnAxes, plotly } from "../adapter.js";
import { notify } from "../store/state.js";
import { askJob } from "../store/steps.js";
import { bytes, save } from "../widgets/files.js";
import { enlarged, forPlotly, unmarked } from "./figure.js";

// An image does not hold the page's own font, so it is measured and drawn in one that systems have.
const FONT = "Arial, Helvetica, 'Liberation Sans', sans-serif";
const PAGE = { width: 1100, note: 10, legend: 11.5, title: 16 };
const SLIDE = { width: 960, height: 540, note: 13, legend: 13, title: 22 };
const SLIDE_SCALE = 1.35;
const LINE_HEIGHT = 1.3; // Plotly's, in font sizes.
const TEXT_WIDTH = 0.95; // Of the image's.
const LEGEND_WIDTH = 0.22;
const ruler = document.createElement("canvas").getContext("2d");

/** Keep text from being read as Plotly's markup, templates or mathematics. */
const escaped = (text) => text.replace(/[&<>$%]/g, (letter) => `&#${letter.charCodeAt(0)};`);

/** Break plain text into lines of Plotly's markup, inside a word only if it fills a whole line. */
function wrapped(text, size, width) {
  ruler.font = `${size}px ${FONT}`;
  const fits = (line) => ruler.measureText(line.trimEnd()).width <= width;
  const pieces = text.match(/\S+\s*/g).flatMap((word) => (fits(word) ? [word] : [...word]));
  const lines = [""];
  for (const piece of pieces) lines.push(fits(lines.at(-1) + piece) ? lines.pop() + piece : piece);
  return lines.map((line) => escaped(line.trimEnd()));
}

/** One of a stack of plots, as a figure of its own. `at` counts from the top. */
export function panel({ data, layout }, at) {
  const name = axisNames(layout).filter((each) => each.startsWith("y"))[at];
  const isOwn = (reference) => axisName(reference ?? "y") === name;
  const moved = (mark) => ({ ...mark, yref: mark.yref === "paper" ? "paper" : "y" });
  const isKept = ({ xref, yref }) => (yref === "paper" ? xref !== "paper" : isOwn(yref));
  // Above each panel stand its title, on the left, and perhaps a remark.
  const remarks = (layout.annotations ?? [])
    .filter(({ xref, x, y }) => xref === "paper" && x > 0 && y === layout[name].domain[1])
    .map((remark) => ({ ...remark, y: 1 }));
  const others = Object.entries(layout).filter(([key]) => !key.startsWith("yaxis"));
  const { title, unit } = layout.meta.readout[at];
  const yaxis = { ...layout[name], domain: [0, 1], title: { ...layout[name].title, text: unit } };
  return {
    title: unmarked(title),
    data: data.filter((trace) => isOwn(trace.yaxis)).map((trace) => ({ ...trace, yaxis: "y" })),
    layout: {
      ...Object.fromEntries(others),
      xaxis: { ...layout.xaxis, anchor: "y" },
      yaxis,
      shapes: (layout.shapes ?? []).filter(isKept).map(moved),
      annotations: [...(layout.annotations ?? []).filter(isKept).map(moved), ...remarks],
    },
  };
}

function withTitleAndNotes({ data, layout }, title, notes, look) {
  const named = new Set();
  const traces = data.map((trace) => {
    const showlegend = Boolean(trace.name) && !named.has(trace.name) && trace.showlegend !== false;
    if (showlegend) named.add(trace.name);
    const name = showlegend && wrapped(unmarked(trace.name), look.legend, LEGEND_WIDTH * look.width);
    return { ...trace, showlegend, name: name ? name.join("<br>") : trace.name };
  });
  const margin = { l: 60, r: 20, t: 10, b: 45, ...layout.margin };
  const lines = notes.filter(Boolean).flatMap((text) => wrapped(text, look.note, TEXT_WIDTH * look.width));
  const heading = wrapped(title, look.title, TEXT_WIDTH * look.width);
  const above = 24 + heading.length * look.title * LINE_HEIGHT;
  const below = 20 + lines.length * look.note * LINE_HEIGHT;
  const note = {
    ...{ text: lines.join("<br>"), align: "left", font: { size: look.note } },
    ...{ xref: "paper", x: 0, xanchor: "left", yref: "paper", y: 0, yanchor: "top" },
    ...{ showarrow: false, xshift: -margin.l, yshift: -margin.b - 6 },
  };
  const pad = { t: 18 + (heading.length > 1 ? 0.7 * look.title : 0) }; // Plotly lifts several lines.
  const top = { x: 0.02, y: 1, yanchor: "top", pad, font: { size: look.title } };
  const additions = {
    font: { ...layout.font, family: FONT },
    title: { text: heading.join("<br>"), ...top },
    showlegend: true,
    legend: { orientation: "v", x: 1.02, y: 1, yanchor: "top", font: { size: look.legend } },
    margin: { ...margin, l: margin.l + 18, t: margin.t + above, b: margin.b + below },
    annotations: [...(layout.annotations ?? []), note],
  };
  return { figure: { data: traces, layout: { ...layout, ...additions } }, room: above + below };
}

/** The figure over the ranges that are on screen, so that a zoom is kept. */
function asShown(plot, figure) {
  const ranges = Object.entries(drawnAxes(plot)).map(([name, { range }]) => [
    name,
    { ...figure.layout[name], range },
  ]);
  return { ...figure, layout: { ...figure.layout, ...Object.fromEntries(ranges) } };
}

async function saveAs(name, figure, options) {
  const url = await (await plotly()).toImage(forPlotly(figure), options);
  const body = url.slice(url.indexOf(",") + 1);
  const content = options.format === "png" ? bytes(body) : decodeURIComponent(body);
  save(`${name}.${options.format}`, new Blob([content]));
}

const reportFailure = (error) => notify(`The image could not be made. ${error.message}`, "error");

/** The whole figure, with every input. */
export function saveImage(plot, { figure, name, title, caption, inputs }, format) {
  async function draw(words) {
    const notes = [caption, inputs ?? words.inputs, words.source];
    const { figure: whole, room } = withTitleAndNotes(asShown(plot, figure), title, notes, PAGE);
    const size = { width: PAGE.width, height: Math.round(Math.max(plot.clientHeight, 420) + room) };
    await saveAs(name, whole, { format, scale: format === "png" ? 2 : 1, ...size });
  }
  askJob("caption").then(draw).catch(reportFailure);
}

/** A picture of 1920 by 1080 pixels: the figure, or only the panel `at` of a stack. */
export function saveSlide(plot, { figure, name, title, caption, inputs }, at = null) {
  async function draw(words) {
    const shown = asShown(plot, figure);
    const part = at === null ? { ...shown, title } : panel(shown, at);
    const notes = [caption, inputs ?? words.brief, words.source];
    const meanings = new Map(Object.entries(words.meanings));
    const explained = (own) => (meanings.has(own) ? `${own}: ${meanings.get(own)}` : own);
    const data = part.data.map((trace) => ({ ...trace, name: explained(trace.name) }));
    const large = enlarged({ ...part, data }, SLIDE_SCALE);
    const slide = withTitleAndNotes(large, part.title, notes, SLIDE).figure;
    const ending = at === null ? "slide" : part.title.toLowerCase().replace(/\W+/g, "-");
    const { width, height } = SLIDE;
    await saveAs(`${name}-${ending}`, slide, { format: "png", scale: 2, width, height });
  }
  askJob("caption").then(draw).catch(reportFailure);
}
