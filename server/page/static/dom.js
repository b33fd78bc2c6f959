// Builds elements. Strings only ever become text nodes, so a name from a feed stays text.

/** @typedef {Node | string | false | null | undefined} Child */

/**
 * @param {Child[]} children
 * @returns {(Node | string)[]}
 */
export function present(children) {
  return children.flatMap((child) => (child ? [child] : []));
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {Child[]} children
 */
export function el(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...present(children));
  return element;
}

/**
 * @param {string} className
 * @param {Child} label
 * @param {() => void} act
 */
export function button(className, label, act) {
  const element = el("button", className, label);
  element.type = "button";
  element.addEventListener("click", act);
  return element;
}

/**
 * @template {HTMLElement} Element
 * @param {string} id
 * @param {new () => Element} type
 */
export function byId(id, type) {
  const element = document.getElementById(id);
  if (element instanceof type) return element;
  throw new Error(`the page has no ${type.name} #${id}`);
}

/**
 * Turns "OCCUPANCY_FEW_SEATS" into "few seats".
 * @param {string} name
 * @param {string} prefix
 */
export function enumWords(name, prefix) {
  return name.slice(prefix.length).toLowerCase().replaceAll("_", " ");
}
