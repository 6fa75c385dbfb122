export function byId<Type extends HTMLElement = HTMLInputElement>(id: string): Type {
  return document.getElementById(id) as Type;
}

/** Strings become text, never markup. */
export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export function setOptions(id: string, options: readonly (readonly [value: string, label: string])[]): void {
  byId(id).replaceChildren(...options.map(([value, label]) => make("option", { value }, label)));
}

export function showError(id: string, error?: unknown): void {
  Object.assign(byId(id), {
    hidden: error === undefined,
    textContent: error instanceof Error ? error.message : String(error ?? ""),
  });
}
