// EYE, from the npm package eyereasoner, behind Lacuna's adapter protocol. Arguments: the N3 rule files.
"use strict";

const fs = require("node:fs");
const { SwiplEye, queryOnce } = require("eyereasoner");
const { Parser } = require(require.resolve("n3", { paths: [require.resolve("eyereasoner")] }));

const ROW = "urn:lacuna:row";
const COLUMN = "urn:lacuna:column:";

const rules = process.argv.slice(2).map((path, index) => ({ path, name: `rules-${index}.n3` }));
const files = Object.fromEntries(rules.map(({ path, name }) => [name, fs.readFileSync(path)]));

/** A new EYE each time, so that nothing of one ABox reaches the next. It sees no files but these. */
async function eye(inputs, options) {
  const [output, errors] = [[], []];
  const prolog = await SwiplEye({ print: (line) => output.push(line), printErr: (line) => errors.push(line) });
  for (const [name, text] of Object.entries(inputs)) {
    prolog.FS.writeFile(name, text);
  }
  const { success } = queryOnce(prolog, "main", options);
  return { success, output: output.join("\n"), errors: errors.join("\n") };
}

/** What EYE prints, or null if a rule concluded `false`. */
async function reason(abox, query) {
  const inputs = { ...files, "abox.n3": abox };
  const options = ["--nope", "--quiet", ...Object.keys(inputs), "--query", "query.n3"];
  const { success, output, errors } = await eye({ ...inputs, "query.n3": query }, options);
  if (errors.includes("** ERROR ** eam ** inference_fuse")) {
    return null;
  }
  if (errors || !success) {
    const named = (text, { path, name }) => text.replaceAll(`file:///${name}`, () => path);
    throw new Error(rules.reduce(named, errors || "EYE failed"));
  }
  return output;
}

/** One rule for each branch. Its variables are renamed, since N3 allows fewer names than SPARQL. */
function asQuery({ returned, branches }) {
  const names = new Map();
  const rename = (term) => {
    if (!term.startsWith("?") && !term.startsWith("_:")) {
      return term;
    }
    names.set(term, names.get(term) ?? `?v${names.size}`);
    return names.get(term);
  };
  const rule = (branch) => {
    const unbound = returned.find((variable) => !branch.flat().includes(variable));
    if (unbound) {
      throw new Error(`the returned variable ${unbound} is unbound`);
    }
    const body = branch.map((triple) => `${triple.map(rename).join(" ")} .`).join(" ");
    const cells = returned.map((variable, index) => ` <${ROW}> <${COLUMN}${index}> ${rename(variable)} .`);
    return `{ ${body} } => { <${ROW}> <${ROW}> {${cells.join("")} <${ROW}> <${ROW}> <${ROW}> } } .\n`;
  };
  return branches.map(rule).join("");
}

function asText(term) {
  switch (term.termType) {
    case "Literal":
      // A JSON string is an N-Triples string too.
      return JSON.stringify(term.value) + (term.language ? `@${term.language}` : `^^<${term.datatype.value}>`);
    case "NamedNode":
      if (!term.value.startsWith("https://eyereasoner.github.io/.well-known/genid/")) {
        return `<${term.value}>`;
      }
  }
  return `_:b${Buffer.from(term.value).toString("hex")}`;
}

/** Each row is a formula of its own. */
function asRows(output) {
  const rows = new Map();
  for (const { subject, predicate, object, graph } of new Parser({ format: "text/n3" }).parse(output)) {
    if (subject.value === ROW && graph.termType !== "DefaultGraph") {
      rows.set(graph.value, rows.get(graph.value) ?? []);
      if (predicate.value.startsWith(COLUMN)) {
        rows.get(graph.value)[Number(predicate.value.slice(COLUMN.length))] = asText(object);
      }
    }
  }
  return [...rows.values()];
}

const NO_QUERY = `{ <${ROW}> <${ROW}> <${ROW}> } => { <${ROW}> <${ROW}> <${ROW}> } .`;

async function reply(request) {
  if (request.op === "load") {
    // This finds a fault in the rules before any test does.
    await reason("", NO_QUERY);
    files["tbox.n3"] = request.tbox;
    const { errors } = await eye({}, ["--version"]);
    return { name: "EYE", version: /EYE v(\S+)/.exec(errors)[1], supports: ["patterns"] };
  }
  if (request.op === "consistent") {
    return { consistent: (await reason(request.abox, NO_QUERY)) !== null };
  }
  if (!request.patterns) {
    throw new Error("EYE is asked only unions of basic graph patterns");
  }
  const output = await reason(request.abox, asQuery(request.patterns));
  return output === null ? { consistent: false } : { rows: asRows(output) };
}

async function main() {
  let line = [];
  // Not readline, which also ends a line at U+2028, and JSON leaves that as it is.
  for await (const chunk of process.stdin.setEncoding("utf8")) {
    const [first, ...others] = chunk.split("\n");
    line.push(first);
    for (const next of others) {
      const message = await reply(JSON.parse(line.join(""))).catch((error) => ({ error: error.message }));
      process.stdout.write(`${JSON.stringify(message)}\n`);
      line = [next];
    }
  }
}

main();
