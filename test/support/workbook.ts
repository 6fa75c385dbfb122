import { strToU8, zipSync } from "fflate";

const MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
const RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/** A cell is a number, a string, null, `{ serial }` for a date, or `{ xml }` for all that follows its address. */
function cellXml(value, address) {
  if (value === null) return "";
  if (typeof value === "number") return `<c r="${address}"><v>${value}</v></c>`;
  if (typeof value === "string") return `<c r="${address}" t="inlineStr"><is><t>${value}</t></is></c>`;
  return `<c r="${address}"${value.xml ?? ` s="1"><v>${value.serial}</v></c>`}`;
}

/** `sheets` maps names to rows, or to the XML of their rows. */
export function workbook(sheets, { date1904 = false } = {}) {
  const names = Object.keys(sheets);
  const rowXml = (row, t) =>
    `<row r="${t + 1}">${row.map((value, j) => cellXml(value, `${"ABCDEFGH"[j]}${t + 1}`)).join("")}</row>`;
  const parts = {
    "xl/workbook.xml": `<workbook ${MAIN} xmlns:r="${RELATIONS}"><workbookPr date1904="${Number(date1904)}"/><sheets>${names.map((name, k) => `<sheet name="${name}" sheetId="${k + 1}" r:id="rId${k}"/>`).join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${names.map((_, k) => `<Relationship Id="rId${k}" Type="${RELATIONS}/worksheet" Target="worksheets/sheet${k}.xml"/>`).join("")}<Relationship Id="s" Type="${RELATIONS}/styles" Target="styles.xml"/></Relationships>`,
    "xl/styles.xml": `<styleSheet ${MAIN}><cellXfs count="2"><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>`,
  };
  for (const [k, rows] of Object.values(sheets).entries()) {
    parts[`xl/worksheets/sheet${k}.xml`] =
      `<worksheet ${MAIN}><sheetData>${typeof rows === "string" ? rows : rows.map(rowXml).join("")}</sheetData></worksheet>`;
  }
  return zipSync(Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)])));
}
