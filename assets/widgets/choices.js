// Switches, menus and radio buttons.
import { useBound } from "./binding.js";
import { small } from "./boxes.js";
import { register } from "./render.js";

const { createElement: h, useId } = React;

function Toggle({ name, label, help }) {
  const [value, choose] = useBound(name);
  const onChange = (event) => choose(event.target.checked);
  const box = h("input", { type: "checkbox", role: "switch", checked: Boolean(value), onChange });
  const props = { className: "toggle", "data-control": name };
  return h("div", props, h("label", null, box, label), small(help));
}

function Choice({ name, label, options, look }) {
  const [value, choose] = useBound(name);
  const id = useId();
  if (look === "menu") {
    const onChange = (event) => choose(options[event.target.selectedIndex][0]);
    const items = options.map(([key, text]) => h("option", { key, value: key }, text));
    return h(
      "div",
      { className: "field", "data-control": name },
      h("label", { htmlFor: id }, label),
      h("select", { id, value: value ?? "", onChange }, items),
    );
  }
  const radio = ([key, text]) => {
    const props = { type: "radio", name: id, checked: key === value, onChange: () => choose(key) };
    return h("label", { key }, h("input", props), h("span", null, text));
  };
  const props = { className: look, "data-control": name, title: look === "segments" ? label : null };
  return h("fieldset", props, h("legend", null, label), options.map(radio));
}

register({ Toggle, Choice });
