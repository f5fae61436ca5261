// A figure's lines, shapes and labels on a canvas, over axes that Plotly has drawn.
//
// This takes a small fraction of Plotly's time, and is meant to look the same. It knows only part
// of Plotly's schema, so ask `canSketch` first.
import { axisName, axisNames, dashPattern } from "../adapter.js";
import { number, unmarked, unpacked } from "./figure.js";

/** @typedef {Pick<import("../adapter.js").Axis, "type" | "ends" | "offset" | "length">} Axis */

const FAR = 1e4; // In pixels. Dashing a line costs time even where it is out of sight.
const LEAST_STEP = 0.75; // In pixels. Nearer points cannot be told apart.
const LABEL_HEIGHT = 1.25; // In font sizes.

/** Whether a label moves with the data. The others are left to Plotly. */
export const isMoving = ({ xref, yref }) => xref !== "paper" || yref !== "paper";

/** Whether `figure` holds only what a sketch can show, on axes laid out as in `drawn`. */
export function canSketch({ data, layout }, drawn) {
  const plain = ({ type = "scatter", mode, line, marker, fill }) =>
    type === "scatter" &&
    ["lines", "markers", "lines+markers"].includes(mode) &&
    (line?.color ?? marker?.color) &&
    !(line?.shape || marker?.symbol || fill);
  const frame = (each) =>
    JSON.stringify(axisNames(each).map((name) => [name, each[name].type, each[name].domain]));
  return (
    frame(layout) === frame(drawn.layout) &&
    data.every(plain) &&
    (layout.shapes ?? []).every(({ type = "rect" }) => ["line", "rect"].includes(type)) &&
    (layout.annotations ?? [])
      .filter(isMoving)
      .every(({ text, showarrow, textangle }) => showarrow === false && !textangle && !/</.test(text))
  );
}

/**
 * From values to pixels. Labels state a logarithmic axis' values as `exponents` already.
 * @param {Axis} axis
 */
export function scale({ type, ends: [low, high], offset, length }, letter, exponents = false) {
  const logarithmic = type === "log" && !exponents;
  return (value) => {
    const linear = logarithmic ? Math.log10(Math.max(value ?? NaN, 0)) : (value ?? NaN);
    const along = Math.min(Math.max((length * (linear - low)) / (high - low), -FAR), FAR);
    return offset + (letter === "x" ? along : length - along);
  };
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {any} figure
 * @param {Record<string, Axis>} axes
 * @param {{left: number, top: number, width: number, height: number}} area
 */
export function sketch(pen, { data, layout }, axes, area) {
  /** @type {Record<string, Axis>} */
  const paper = {
    x: { type: "linear", ends: [0, 1], offset: area.left, length: area.width },
    y: { type: "linear", ends: [0, 1], offset: area.top, length: area.height },
  };
  const axisOf = (reference, letter) =>
    reference === "paper" ? paper[letter] : axes[axisName(reference ?? letter)];

  function within(xref, yref, opacity, draw) {
    const [across, up] = [axisOf(xref, "x"), axisOf(yref, "y")];
    pen.save();
    pen.beginPath();
    pen.rect(across.offset, up.offset, across.length, up.length);
    pen.clip();
    pen.globalAlpha = opacity ?? 1;
    draw(scale(across, "x"), scale(up, "y"));
    pen.restore();
  }
  function shapes(below) {
    for (const shape of layout.shapes ?? []) {
      if ((shape.layer === "below") !== below) continue;
      within(shape.xref, shape.yref, shape.opacity, (x, y) => drawShape(pen, shape, x, y));
    }
  }

  shapes(true);
  for (const trace of data) {
    within(trace.xaxis, trace.yaxis, trace.opacity, (x, y) => {
      const points = { xs: unpacked(trace.x).map(x), ys: unpacked(trace.y).map(y) };
      if (trace.mode.includes("lines")) stroke(pen, points, trace.line);
      if (trace.mode.includes("markers")) drawMarkers(pen, points, trace);
    });
  }
  shapes(false);
  for (const label of (layout.annotations ?? []).filter(isMoving)) {
    const [x, y] = ["x", "y"].map((letter) => {
      const axis = axisOf(label[`${letter}ref`], letter);
      const pixel = scale(axis, letter, true)(number(label[letter]));
      const inSight = Math.abs(pixel - axis.offset - axis.length / 2) <= axis.length / 2 + 0.01;
      return inSight || label[`${letter}ref`] === "paper" ? pixel : NaN;
    });
    if (!Number.isNaN(x + y)) drawLabel(pen, label, x, y, { ...layout.font, ...label.font });
  }
}

export function stroke(pen, { xs, ys }, { color, width = 2, dash }) {
  if (!width) return;
  pen.beginPath();
  let [lastX, lastY] = [NaN, NaN];
  xs.forEach((x, at) => {
    const y = ys[at];
    const goesOn = !Number.isNaN(xs[at + 1] + ys[at + 1]);
    if (goesOn && Math.abs(x - lastX) + Math.abs(y - lastY) < LEAST_STEP) return;
    if (Number.isNaN(lastX + lastY)) pen.moveTo(x, y);
    else pen.lineTo(x, y); // A canvas passes over a point that is not a number.
    [lastX, lastY] = [x, y];
  });
  Object.assign(pen, { strokeStyle: color, lineWidth: width, miterLimit: 2 });
  pen.setLineDash(dashPattern(dash, width));
  pen.stroke();
}

function drawMarkers(pen, { xs, ys }, { marker, line }) {
  const { size = 6, color = line.color, line: edge } = marker ?? {};
  xs.forEach((x, at) => {
    const own = (values) => (Array.isArray(values) ? values[at] : values);
    pen.beginPath();
    pen.arc(x, ys[at], own(size) / 2, 0, 2 * Math.PI);
    pen.fillStyle = own(color);
    pen.fill();
    if (!edge?.width) return;
    Object.assign(pen, { strokeStyle: edge.color, lineWidth: edge.width }).setLineDash([]);
    pen.stroke();
  });
}

function drawShape(pen, { type, x0, x1, y0, y1, line, fillcolor }, x, y) {
  const [left, right] = [x0, x1].map(number).map(x);
  const [bottom, top] = [y0, y1].map(number).map(y);
  if (type === "line") return stroke(pen, { xs: [left, right], ys: [bottom, top] }, line);
  pen.fillStyle = fillcolor ?? "transparent";
  pen.fillRect(left, top, right - left, bottom - top);
  const outline = { xs: [left, right, right, left, left], ys: [top, top, bottom, bottom, top] };
  if (line?.color) stroke(pen, outline, line);
}

export function drawLabel(pen, label, x, y, { size, family, color }) {
  // Every other stretch between the tags is bold.
  const runs = String(label.text ?? "")
    .split(/<\/?b>/)
    .map((part, at) => {
      const [text, font] = [unmarked(part), `${at % 2 ? "bold " : ""}${size}px ${family}`];
      return { text, font, width: Object.assign(pen, { font }).measureText(text).width };
    });
  const padding = 2 * (1 + (label.borderpad ?? 1));
  const width = runs.reduce((sum, run) => sum + run.width, padding);
  const height = LABEL_HEIGHT * size + padding;
  const left = x + (label.xshift ?? 0) - width * ({ left: 0, right: 1 }[label.xanchor] ?? 0.5);
  const top = y - (label.yshift ?? 0) - height * ({ top: 0, bottom: 1 }[label.yanchor] ?? 0.5);
  pen.fillStyle = label.bgcolor ?? "transparent";
  pen.fillRect(left, top, width, height);
  let start = left + padding / 2;
  for (const { text, font, width: taken } of runs) {
    Object.assign(pen, { font, fillStyle: color, textBaseline: "middle" });
    pen.fillText(text, start, top + height / 2 + 0.5);
    start += taken;
  }
}
