/** The section of a MovieLens readme, in text or HTML, that sets the terms of use. */
export function licenceIn(readme: string): string | undefined {
  const text = readme.replace(/<li>\s*/gi, "* ").replace(/\r|<\/?[a-z]\w*(\s[^>]*)?>/gi, "");
  const section = /^ *(?:summary & )?usage license *\n(?:[=-]+ *\n)?([^]*?)\n *citation *$/im.exec(text);
  return section?.[1].replace(/\n\s*\n/g, "\n\n").trim();
}
