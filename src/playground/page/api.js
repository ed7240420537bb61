// Asking the analyzer, wherever it runs.

import { send } from "./backend.js";

/** The question could not be asked. */
export class Refusal extends Error {
  constructor({ error, diagnostics = [] }) {
    super(error);
    this.diagnostics = diagnostics;
  }
}

export async function request(route, question, signal) {
  const answer = await send(route, question, signal);
  signal?.throwIfAborted();
  if (answer.error != null) throw new Refusal(answer);
  return answer;
}
