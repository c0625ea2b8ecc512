// Sends the files, and follows their job.

import { addDropped, chooseWorkbook, columnChoices, filledForm, hasFiles, nameToShow } from "./files.js";
import { chosenColumns, fillInResult } from "./result.js";

const POLL = 500; // milliseconds
const LAST_ANSWER = 3000; // milliseconds that a discarded upload is given to name its job, if it has all arrived
const UNREACHABLE = "The server does not answer. Check your connection, and that it still runs.";
const element = (id) => document.getElementById(id);

let job = null; // the id of the one that is shown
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
  element("back").hidden = true;
  show("start");
  if (upload) setTimeout(() => upload.abort(), LAST_ANSWER);
  if (id) await deleteJob(id);
}

// A result is kept until the next start, but a search is not left running.
function returnToStart() {
  if (!element("working").hidden) discard();
  element("back").hidden = !job;
  show("start");
}

async function send() {
  let form;
  try {
    form = await filledForm();
  } catch (error) {
    returnToStart();
    return complain(error.message);
  }
  const discarded = discard();
  showName(nameToShow());
  element("progress").textContent = "Sending the files";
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
      if (sheets) {
        fillInResult(id, status, sheets, hasFiles() ? columnChoices : null);
        return show("ended");
      }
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

async function download(event) {
  event.preventDefault(); // if it has expired, say so rather than save the refusal
  try {
    await ask(`jobs/${job}/page`, { method: "HEAD" });
    Object.assign(document.createElement("a"), { href: event.target.href, download: "" }).click();
  } catch (error) {
    show("ended", error.status === 404 ? "This result has been deleted. Start again." : error.message);
  }
}

element("form").addEventListener("submit", (event) => {
  event.preventDefault();
  send();
});
element("stop").addEventListener("click", () => {
  element("stop").disabled = true;
  ask(`jobs/${job}/stop`, { method: "POST" }).catch(() => (element("stop").disabled = false));
});
element("reread").addEventListener("click", () => {
  Object.assign(columnChoices, chosenColumns());
  send();
});
element("cancel").addEventListener("click", discard);
element("again").addEventListener("click", discard);
element("change").addEventListener("click", returnToStart);
element("back").addEventListener("click", () => show("ended"));
element("go-on").addEventListener("click", () => {
  returnToStart();
  chooseWorkbook();
});
element("download").addEventListener("click", download);
element("orders").addEventListener("click", download);
document.addEventListener("dragover", (event) => {
  event.preventDefault();
  element("drop").classList.add("over");
});
document.addEventListener("dragleave", () => element("drop").classList.remove("over"));
document.addEventListener("drop", (event) => {
  event.preventDefault();
  element("drop").classList.remove("over");
  if (!event.dataTransfer.files.length) return;
  returnToStart();
  const left = addDropped([...event.dataTransfer.files], event.target);
  if (left.length) complain(`Drop these on their own lines, to say what they are: ${left.join(", ")}.`);
});

remember(sessionStorage.getItem("job"));
if (job) follow(job);
