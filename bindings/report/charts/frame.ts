// What all charts share: colors, and one standalone SVG around the plots, with a title and a key.
import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom/worker";
import { escapeHtml, printable } from "../../view/escape.ts";
import { wrap } from "../../view/wrap.ts";

/** Blue against orange can be told apart with any color vision. */
export const COLORS = {
  accent: "#1f5fa8",
  contrast: "#d9731a",
  ink: "#222831",
  data: "#555d68",
  /** A long series of data is drawn lighter where an estimate lies over it. */
  backgroundData: "#9aa1ab",
  /** Bars that are not chosen. */
  muted: "#b9bfc7",
  faint: "#e4e7eb",
  /** Zero in a heat map. */
  neutral: "#f6f7f8",
} as const;

const FONT = "system-ui, -apple-system, 'Segoe UI', Helvetica, Arial, sans-serif";
const FONT_SIZE = 12;
/** A generous average of a character's width in pixels, since there is no layout engine to measure text with. */
export const CHARACTER_WIDTH = 7.2;
const LINE_HEIGHT = 17;
const TITLE_SIZE = 15;
/** The names of rows take at most this share of a chart's width. */
const NAMES_SHARE = 0.42;

/** One of several plots side by side. */
export interface Tile {
  readonly heading: string | undefined;
  readonly plot: Plot.PlotOptions & { readonly width: number };
}

/** A drawn chart, before it gets its title. */
export interface Drawing {
  /** Plots, headings and rows of tiles, from top to bottom. */
  readonly parts: readonly (Plot.PlotOptions | string | Tile[])[];
  /** Text that follows the subtitle. */
  readonly note?: string;
}

export function shorten(text: string, width: number): string {
  const characters = [...printable(text)];
  const room = Math.floor(width / CHARACTER_WIDTH);
  return characters.length > room ? `${characters.slice(0, room - 1).join("")}…` : characters.join("");
}

/** A left axis of names for the rows 0, 1 and so on. Long names are shortened. */
export function namedRows(names: readonly string[], width: number): Pick<Plot.PlotOptions, "marginLeft" | "y"> {
  const longest = names.reduce((most, name) => Math.max(most, name.length), 0);
  const room = Math.min(NAMES_SHARE * width, CHARACTER_WIDTH * (longest + 1));
  const tickFormat = (row: number): string => shorten(names[row], room);
  return {
    marginLeft: room + 10,
    y: { type: "band", domain: [...names.keys()], tickFormat, tickSize: 0, label: null },
  };
}

export function toSvg(title: string, subtitle: string | undefined, { parts, note }: Drawing, width: number): string {
  // The same document serves Node, workers and browsers, so a chart is the same text everywhere.
  const { document } = parseHTML("<!doctype html><html><body></body></html>");
  const pieces: string[] = [];
  let top = 4;
  const write = (text: string, size: number, attributes: string): void => {
    for (const line of wrap(text, (width / CHARACTER_WIDTH) * (FONT_SIZE / size))) {
      top += LINE_HEIGHT;
      pieces.push(`<text x="4" y="${top - 4}" font-size="${size}" ${attributes}>${escapeHtml(line)}</text>`);
    }
  };
  write(title, TITLE_SIZE, 'font-weight="600"');
  const key = [subtitle, note].filter(Boolean).join(" ");
  if (key !== "") write(key, FONT_SIZE, `fill="${COLORS.data}"`);
  top += 6;
  const place = (part: Plot.PlotOptions, left: number): void => {
    const plot = Plot.plot({ width, ...part, document: document as unknown as Document });
    // Its style sheet would leak into a page that holds the chart.
    plot.querySelector("style")?.remove();
    // Plot numbers its clip paths by a global counter. Named for their frames, the same chart is always the same text.
    const frame = [part.width ?? width, part.height, Math.round(Number(part.marginLeft)), part.marginBottom].join("-");
    const markup = plot.innerHTML
      .replaceAll("&nbsp;", "&#160;")
      .replace(/(?<=id="|url\(#)plot-clip-\d+/g, `econwasm-clip-${frame}`);
    pieces.push(`<g transform="translate(${left},${top})" text-anchor="middle" fill="currentColor">${markup}</g>`);
  };
  for (const part of parts) {
    if (typeof part === "string") write(part, FONT_SIZE, 'font-weight="600"');
    else if (Array.isArray(part)) {
      if (part[0].heading !== undefined) top += LINE_HEIGHT;
      part.forEach(({ heading, plot }, column) => {
        const left = column * plot.width;
        if (heading)
          pieces.push(
            `<text x="${left + 4}" y="${top - 4}" font-weight="600">${escapeHtml(shorten(heading, plot.width - 4))}</text>`,
          );
        place(plot, left);
      });
      top += Number(part[0].plot.height);
    } else {
      place(part, 0);
      top += Number(part.height);
    }
  }
  const size = `width="${width}" height="${top + 4}" viewBox="0 0 ${width} ${top + 4}"`;
  const look = `font-family="${FONT}" font-size="${FONT_SIZE}" fill="${COLORS.ink}" color="${COLORS.ink}"`;
  const background = '<rect width="100%" height="100%" fill="#fff"/>';
  return `<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="${escapeHtml(title)}" ${size} ${look}>${background}${pieces.join("")}</svg>`;
}
