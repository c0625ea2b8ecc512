"use strict";

const POLL = 500; // milliseconds
const LAST_ANSWER = 3000; // milliseconds that a discarded upload is given to name its job, if it has all arrived
const UNREACHABLE = "The server does not answer. Check your connection, and that it still runs.";
const ROLES = ["Period", "Product", "Code", "Variant", "Units", "Price", "Revenue", "Store", "Category", "Cost"];
const element = (id) => document.getElementById(id);

let job = null; // the id of the one that is shown
let sent = null; // the last file, and the columns that were chosen for it
let sending = null; // the AbortController of the upload that is on its way, unless that was discarded

function show(view, trouble = "") {
  const changed = element(view).hidden;
  for (const id of ["start", "working", "ended"]) element(id).hidden = id !== view;
  element("trouble").textContent = trouble;
  if (changed) element(view).querySelector("h2").focus();
  if (trouble) window.scrollTo(0, 0);
}

function setText(node, text) {
  if (node.textContent !== text) node.textContent = text; // or a screen reader would say it again
}

function showName(name) {
  for (const node of document.querySelectorAll(".name")) setText(node, name);
}

// The id outlives a reload, but not the tab.
function remember(id) {
  job = id;
  if (id) sessionStorage.setItem("job", id);
  else sessionStorage.removeItem("job");
}

// A refusal has a status. A failure to connect has none.
async function ask(path, options) {
  const address = new URL(path, location.origin + location.pathname); // fetch refuses one that holds a password
  const response = await fetch(address, options).catch(() => {
    throw new Error(UNREACHABLE);
  });
  if (response.ok) return response;
  const body = await response.json().catch(() => ({}));
  throw Object.assign(new Error(body.error || UNREACHABLE), { status: response.status });
}

function complain(trouble) {
  element("trouble").textContent = trouble;
  window.scrollTo(0, 0);
}

function deleteJob(id) {
  return ask(`jobs/${id}`, { method: "DELETE" }).catch(() => {}); // it expires by itself too
}

// Ends whatever the page has under way, and resolves once the server has let go of its job.
async function discard() {
  const upload = sending;
  const id = job;
  sending = null;
  remember(null);
  element("sheets").replaceChildren();
  show("start");
  if (upload) setTimeout(() => upload.abort(), LAST_ANSWER);
  if (id) await deleteJob(id);
}

async function send(file, choices = []) {
  if (!file) return;
  const limits = element("file").dataset;
  if (file.size > Number(limits.mostBytes)) return complain(limits.tooLarge);
  if (!element("periods").checkValidity()) return complain("The time to plan for must be a number above 0.");
  const form = new FormData();
  form.append(element("unit").value, element("periods").valueAsNumber);
  for (const choice of choices) form.append("column", choice);
  form.append("workbook", file);
  sent = { file, choices };
  const discarded = discard();
  showName(file.name);
  element("progress").textContent = "Sending the file";
  element("stop").hidden = true;
  element("stop").disabled = false;
  show("working");
  const upload = new AbortController();
  sending = upload;
  try {
    await discarded; // a full server then has room
    const response = await ask("jobs", { method: "POST", body: form, signal: upload.signal });
    const { id } = await response.json();
    if (sending !== upload) return deleteJob(id);
    sending = null;
    remember(id);
    follow(id);
  } catch (error) {
    if (sending === upload) show("start", error.message);
  }
}

async function follow(id) {
  let retrying = false;
  while (job === id) {
    try {
      const status = await (await ask(`jobs/${id}`)).json();
      const sheets = status.result && (await (await ask(`jobs/${id}/page`)).text());
      if (job !== id) return;
      showName(status.name);
      if (sheets) return showResult(status, sheets);
      setText(element("progress"), element("stop").disabled ? "Stopping" : status.progress);
      element("stop").hidden = status.state !== "running" || status.kind !== "workbook";
      if (retrying || element("working").hidden) show("working"); // otherwise a complaint stays to be read
      retrying = false;
    } catch (error) {
      if (job !== id) return;
      if (error.status === 404) {
        remember(null);
        return show("start", error.message);
      }
      retrying = true;
      setText(element("trouble"), `${error.message} Trying again.`);
    }
    await new Promise((resume) => setTimeout(resume, POLL));
  }
}

// A choice is sent only where the buyer has made one, so that the other columns are still guessed.
function offerColumns(status) {
  const read = status.result.fit?.read;
  const headers = read?.headers ?? status.result.headers ?? [];
  const chosen = (role) => sent?.choices.find((choice) => choice.startsWith(`${role}=`)) ?? "";
  const fields = ROLES.flatMap((role) => {
    const select = Object.assign(document.createElement("select"), { id: `column-${role}` });
    const guess = read?.columns[role] && !chosen(role) ? `As guessed: ${read.columns[role]}` : "Guess it";
    select.append(new Option(guess, ""), new Option("None", `${role}=`));
    for (const header of headers) select.append(new Option(header, `${role}=${header}`));
    select.value = chosen(role);
    return [Object.assign(document.createElement("label"), { htmlFor: select.id, textContent: role }), select];
  });
  element("choices").replaceChildren(...fields);
  element("columns").hidden = !sent || !headers.length;
  element("columns").open = status.state === "failed";
}

function totals(read) {
  const figure = (number, digits) => number.toLocaleString("en", { maximumFractionDigits: digits });
  return `${figure(read.lines, 0)} lines were read as sales: ${figure(read.units, 3)} units, for ${figure(read.revenue, 2)}.`;
}

function showResult(status, sheets) {
  const done = status.state === "done";
  const estimated = done && status.kind === "sales";
  element("outcome").textContent = estimated ? "Your customers, from" : done ? "The plan for" : "No result for";
  element("verdict").textContent = estimated ? status.result.fit.verdict : "";
  element("totals").textContent = estimated ? totals(status.result.fit.read) : "";
  offerColumns(status);
  element("next").hidden = !estimated;
  element("download").hidden = !done;
  element("download").href = `jobs/${job}/workbook`;
  element("sheets").innerHTML = sheets; // the server has escaped every label
  show("ended");
}

element("choose").addEventListener("click", () => element("file").click());
element("file").addEventListener("change", (event) => {
  send(event.target.files[0]);
  event.target.value = ""; // so that the same file can be chosen again once it is mended
});
element("stop").addEventListener("click", () => {
  element("stop").disabled = true;
  ask(`jobs/${job}/stop`, { method: "POST" }).catch(() => (element("stop").disabled = false));
});
element("reread").addEventListener("click", () => {
  send(sent.file, [...element("choices").querySelectorAll("select")].map((select) => select.value).filter(Boolean));
});
element("cancel").addEventListener("click", discard);
element("again").addEventListener("click", discard);
element("download").addEventListener("click", async (event) => {
  event.preventDefault(); // if it has expired, say so rather than save the refusal
  try {
    await ask(`jobs/${job}/page`, { method: "HEAD" });
    Object.assign(document.createElement("a"), { href: event.target.href, download: "" }).click();
  } catch (error) {
    show("ended", error.status === 404 ? "The workbook has been deleted. Send the file again." : error.message);
  }
});
document.addEventListener("dragover", (event) => {
  event.preventDefault();
  element("drop").classList.add("over");
});
document.addEventListener("dragleave", () => element("drop").classList.remove("over"));
document.addEventListener("drop", (event) => {
  event.preventDefault();
  element("drop").classList.remove("over");
  if (event.dataTransfer.files.length > 1) complain("Drop one file at a time.");
  else send(event.dataTransfer.files[0]);
});

remember(sessionStorage.getItem("job"));
if (job) follow(job);
