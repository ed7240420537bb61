// A run: its value, its final store and its derivation.

import { derivation } from "../derivation.js";
import { bindings, counted, h, prose, verdict } from "../dom.js";

function ending({ outcome, value, data, reason = "", steps, derivation }) {
  const effort = steps != null && !derivation && h("span.faint", `in ${counted(steps, "step")}`);
  if (outcome === "value") return verdict("yes", data ?? value, effort);
  return verdict(
    outcome === "diverges" ? "no" : "maybe",
    outcome.replaceAll("-", " "),
    prose(reason),
  );
}

export async function run(fields, ask) {
  const answer = await ask("run", fields);
  const store = bindings(answer.store);
  return [
    ending(answer),
    store && h("p", "Final store: ", h("code", store)),
    answer.derivation?.steps.length && derivation(answer.derivation),
  ];
}
