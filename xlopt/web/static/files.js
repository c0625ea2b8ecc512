// The files that the buyer has chosen, and the form that sends them.

const USUAL_WEEKS = "13";
// A dropped file is placed by its name. The buyer sees where it went before anything is sent.
const NAME_HINTS = {
  OnOrder: /on.?order|open|purchase|pending|incoming/i,
  Stock: /stock|inventory|on.?hand/i,
  SalesHistory: /sales|till|sold|transaction/i,
};
const element = (id) => document.getElementById(id);
const lines = new Map([...element("drop").children].map((line) => [line.dataset.field, line]));
const files = new Map(); // by their fields

export const columnChoices = {}; // for each field, such choices as "Units=Net items sold"

export const hasFiles = () => files.size > 0;
export const nameToShow = () => (files.get("workbook") ?? files.get("SalesHistory")).name;
export const chooseWorkbook = () => element("file").click();

function put(field, file) {
  if (file) files.set(field, file);
  else files.delete(field);
  delete columnChoices[field];
  if (!files.has("SalesHistory")) delete columnChoices.SalesHistory; // they were for the workbook's own sales
  const line = lines.get(field);
  line.querySelector(".file-name").textContent = file?.name ?? "";
  line.querySelector(".remove").hidden = !file;
  showSpan();
}

// A workbook has a span of its own, which only a number of weeks overrules.
function showSpan() {
  const hasWorkbook = files.has("workbook");
  if (hasWorkbook && element("unit").value !== "weeks") {
    element("unit").value = "weeks";
    element("periods").value = "";
  }
  element("unit").hidden = hasWorkbook;
  element("weeks-hint").hidden = !hasWorkbook;
  element("periods").placeholder = hasWorkbook ? "" : USUAL_WEEKS;
}

// Gives the names of the files that it found no place for.
export function addDropped(dropped, target) {
  const line = target.closest?.("#drop li");
  if (line && dropped.length === 1) {
    put(line.dataset.field, dropped[0]);
    return [];
  }
  const isWorkbook = (file) => /\.xls.?$/i.test(file.name);
  const hint = (file) => Object.keys(NAME_HINTS).find((field) => NAME_HINTS[field].test(file.name));
  const workbooks = dropped.filter(isWorkbook);
  // The templates are called stock.xlsx and sales.xlsx, so a hint counts for little in a workbook's name.
  const areExports = files.has("workbook") && dropped.length > 1;
  const workbook = workbooks.find((file) => !hint(file)) ?? (areExports ? null : workbooks[0]);
  const others = dropped.filter((file) => file !== workbook).sort((one, other) => !hint(one) - !hint(other));
  const placed = new Map(workbook ? [["workbook", workbook]] : []);
  const left = [];
  for (const file of others) {
    const field = hint(file) ?? "SalesHistory";
    if (placed.has(field)) left.push(file.name);
    else placed.set(field, file);
  }
  for (const [field, file] of placed) put(field, file);
  return left;
}

// A browser will not read a file that was saved again after it was chosen.
async function refuseChangedFiles() {
  for (const [field, file] of files) {
    try {
      await file.slice(0, 1).arrayBuffer();
    } catch {
      put(field, null);
      throw new Error(`${file.name} has changed since you chose it. Choose it again.`);
    }
  }
}

function span() {
  const box = element("periods");
  const given = box.value || box.placeholder;
  const number = Number(given);
  const most = Number(box.dataset.mostWeeks);
  if (!given && !box.validity.badInput) return "";
  if (element("unit").value === "weeks" && !(Number.isInteger(number) && number >= 1 && number <= most)) {
    throw new Error(`The weeks to plan for must be a whole number from 1 to ${most}.`);
  }
  if (box.validity.badInput || !(number > 0)) throw new Error("The time to plan for must be a number above 0.");
  return number;
}

// Throws an Error that says what is missing. Without a workbook only the sales go, and the rest waits for the next step.
export async function filledForm() {
  await refuseChangedFiles();
  if (!files.has("workbook") && !files.has("SalesHistory")) throw new Error("Choose a workbook, or your sales.");
  const fields = files.has("workbook") ? [...files.keys()] : ["SalesHistory"];
  const limits = element("drop").dataset;
  const size = fields.reduce((sum, field) => sum + files.get(field).size, 0);
  if (size > Number(limits.mostBytes)) throw new Error(limits.tooLarge);
  const form = new FormData();
  form.append(element("unit").value, span());
  for (const field of new Set(["SalesHistory", ...fields])) {
    for (const choice of columnChoices[field] ?? []) form.append("column", choice);
  }
  for (const field of fields) form.append(field, files.get(field));
  return form;
}

for (const [field, line] of lines) {
  const input = line.querySelector("input");
  line.querySelector(".choose").addEventListener("click", () => input.click());
  line.querySelector(".remove").addEventListener("click", () => {
    put(field, null);
    line.querySelector(".choose").focus();
  });
  input.addEventListener("change", () => {
    const [file] = input.files;
    if (file) put(field === "workbook" && /\.(csv|tsv|txt)$/i.test(file.name) ? "SalesHistory" : field, file);
    input.value = ""; // so that the same file can be chosen again once it is mended
  });
}
showSpan();
