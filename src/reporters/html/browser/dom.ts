type Child = Node | string | false | undefined;

/** Strings become text nodes, so nothing given here is ever read as HTML. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string>,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children.filter((child) => child !== false && child !== undefined));
  return made;
}

/** Only for HTML that the reporter wrote, and so has escaped. */
export function parseMarkup(source: string): DocumentFragment {
  const template = element('template', {});
  template.innerHTML = source;
  return template.content;
}

export function byId(id: string): HTMLElement {
  return document.getElementById(id) as HTMLElement;
}
