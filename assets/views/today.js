// Choosing a series from a file of observations. The file stays here, in the browser.
import { post } from "../store/requests.js";
import { state, update, useStore } from "../store/state.js";
import { edit } from "../store/steps.js";
import { asBase64 } from "../widgets/files.js";
import { register } from "../widgets/render.js";

const { createElement: h, useId } = React;
let newest = 0;

// `source` is {name, base64}; `answers` are the choices made so far; and `earlier` is the label of
// the series last loaded from the same file, whose window of dates is kept.
async function read(source, answers, earlier) {
  const turn = ++newest;
  update({ upload: { ...state.upload, reading: true } });
  const request = { ...source, ...answers, again: Boolean(earlier) };
  const onWait = (waiting) => update({ waiting });
  const reply = await post("job", { job: "read-observed", state: request }, { onWait }).catch(
    ({ message }) => ({ state: { error: message } }),
  );
  if (turn !== newest) return;
  const { error } = reply.edit ? await edit(reply.edit, { quiet: true }) : reply.state;
  update({ upload: { loaded: earlier, ...reply.state, error, source, answers }, waiting: "" });
}

function onFile({ target }) {
  const [file] = target.files;
  if (!file) return;
  const { name } = file;
  update({ upload: { reading: true } });
  asBase64(file).then(
    (base64) => read({ name, base64 }, {}),
    (error) => update({ upload: { source: { name }, error: error.message } }),
  );
  target.value = "";
}

function Menu({ label, options, value, onChoose }) {
  const id = useId();
  const items = options.map(([key, text]) => h("option", { key, value: key }, text));
  const prompt = h("option", { value: "", hidden: true }, "Choose…");
  const onChange = ({ target }) => onChoose(target.value);
  return h(
    "div",
    { className: "field" },
    h("label", { htmlFor: id }, label),
    h("select", { id, value: value ?? "", onChange }, prompt, items),
  );
}

function Sketch({ points, caption, span = null }) {
  const box = { viewBox: "0 -4 100 108", preserveAspectRatio: "none", "aria-hidden": true };
  return h(
    "span",
    { className: "series-sketch" },
    h("svg", box, h("polyline", { points })),
    span && h("small", { className: "row spread" }, ...span.map((day) => h("span", null, day))),
    h("small", null, caption),
  );
}

function ObservedSource() {
  const upload = useStore((state) => state.upload) ?? {};
  const label = useStore((state) => state.values.observed_label);
  const { source, answers, question, error, loaded, likely, previews, plot } = upload;
  // After Undo or a new link, the series on the plot is no longer the one chosen here.
  const current = Boolean(error) || loaded === label;

  function choose(name, value) {
    const { sheet, column, region, subject, weeks } = upload;
    // The user may have changed the kind or the unit since the series was loaded.
    const { observed_kind: kind, observed_scale: scale } = state.values;
    const stated = error || !current ? { kind: upload.kind, scale: upload.scale } : { kind, scale };
    const kept = { ...answers, ...stated, sheet, column, region, subject, weeks };
    const { encoding, separator } = answers;
    const afresh = ["sheet", "encoding", "separator"].includes(name);
    read(source, { ...(afresh ? { encoding, separator } : kept), [name]: value }, loaded);
  }
  function menu(name, title, options) {
    const asked = Boolean(error) && question?.name === name;
    if (!(options?.length > (asked ? 0 : 1))) return null;
    const onChoose = (value) => choose(name, value);
    const value = current && !asked ? upload[name] : "";
    const guess = asked && options.find(([key]) => key === likely);
    const taking = { className: "button", onClick: () => onChoose(likely) };
    return h(
      "div",
      { className: "stack" },
      h(Menu, { label: title, options, value, onChoose }),
      guess && h("div", null, h("button", taking, `Use “${guess[1]}”`)),
    );
  }
  const cards = previews?.map(({ column, points, caption }) =>
    h(
      "button",
      { key: column, className: "button", onClick: () => choose("column", column) },
      h("b", null, column),
      h(Sketch, { points, caption }),
    ),
  );
  const forms = upload.forms?.map(({ name, label, options }) => menu(name, label, options));
  const named = (names) => names?.map((name) => [name, name]);
  const choosingPlace = ["region", "column"].includes(question?.name) && !upload.column;
  const accept = ".csv,.tsv,.txt,.xlsx,.xlsm,text/*";
  const input = h("input", { type: "file", accept, onChange: onFile });
  return h(
    "div",
    { className: "stack source", "aria-busy": Boolean(upload.reading) },
    h(
      "div",
      { className: "row" },
      h("label", { className: "button upload" }, "Upload a file", input),
      h("small", { className: "muted" }, upload.reading ? "Reading…" : source?.name),
    ),
    h("div", { role: "alert" }, error && h("p", { className: question ? "note warning" : "note error" }, error)),
    menu("sheet", "Sheet", named(upload.sheets)),
    menu("region", "Region", named(upload.regions)),
    cards && h("div", { className: "series-previews" }, cards),
    (!choosingPlace || upload.columns?.length > cards?.length) &&
      menu("column", "Column", named(upload.columns)),
    plot && h(Sketch, plot),
    question?.options && menu(question.name, question.label, question.options),
    current && upload.notes?.map((text) => h("p", { key: text, className: "note" }, text)),
    current && forms && h("details", null, h("summary", null, "Encoding and separator"), ...forms),
  );
}

register({ ObservedSource });
