// Shows how a job ended, and offers a choice of its exports' columns.

const ROLES = {
  SalesHistory: ["Period", "Product", "Code", "Variant", "Units", "Price", "Revenue", "Store", "Category", "Cost"],
  Stock: ["Stock"],
  OnOrder: ["Quantity", "Due"],
};
const LABELS = { Quantity: "Quantity on order", Due: "Due date" };
const element = (id) => document.getElementById(id);

// A choice is sent only where the buyer has made one, so that the other columns are still guessed.
function columnField(field, role, headers, guessed, choices) {
  const select = Object.assign(document.createElement("select"), { id: `column-${role}` });
  const chosen = choices[field]?.find((choice) => choice.startsWith(`${role}=`)) ?? "";
  select.dataset.field = field;
  select.append(new Option(guessed && !chosen ? `As guessed: ${guessed}` : "Guess it", ""));
  if (field === "SalesHistory") select.append(new Option("None", `${role}=`));
  for (const header of headers) select.append(new Option(header, `${role}=${header}`));
  select.value = chosen;
  const label = Object.assign(document.createElement("label"), { htmlFor: select.id, textContent: LABELS[role] ?? role });
  return [label, select];
}

function offerColumns(status, choices) {
  const read = status.result.fit?.read;
  const headers = { SalesHistory: read?.headers ?? status.result.headers ?? [], ...status.headers };
  const offered = choices ? Object.keys(headers).filter((field) => headers[field].length) : [];
  const fields = offered.flatMap((field) =>
    ROLES[field].flatMap((role) => columnField(field, role, headers[field], read?.columns[role], choices)),
  );
  const problems = status.result.problems ?? [];
  element("choices").replaceChildren(...fields);
  element("columns").hidden = !fields.length;
  element("columns").open = problems.some((problem) => status.kind === "sales" || problem.message.includes("--column"));
}

export function chosenColumns() {
  const found = {};
  for (const select of element("choices").querySelectorAll("select")) {
    found[select.dataset.field] ??= [];
    if (select.value) found[select.dataset.field].push(select.value);
  }
  return found;
}

function totals(read) {
  const figure = (number, digits) => number.toLocaleString("en", { maximumFractionDigits: digits });
  return `${figure(read.lines, 0)} lines were read as sales: ${figure(read.units, 3)} units, for ${figure(read.revenue, 2)}.`;
}

// After a reload the files are gone, and there are no `choices` to make.
export function fillInResult(job, status, sheets, choices) {
  const done = status.state === "done";
  const estimated = done && status.kind === "sales";
  element("outcome").textContent = estimated ? "Your customers, from" : done ? "The plan for" : "No result for";
  element("verdict").textContent = estimated ? `Verdict: ${status.result.fit.verdict}` : "";
  element("totals").textContent = estimated ? totals(status.result.fit.read) : "";
  element("orders-hold").textContent = status.orders ? `One download has ${status.orders}.` : "";
  offerColumns(status, choices);
  element("next").hidden = !estimated;
  element("go-on").hidden = !estimated;
  element("orders").hidden = !status.orders;
  element("orders").href = `jobs/${job}/orders`;
  element("download").hidden = !done;
  element("download").href = `jobs/${job}/workbook`;
  element("download").classList.toggle("main", estimated);
  element("change").classList.toggle("main", !done);
  element("sheets").innerHTML = sheets; // the server has escaped every label
}
