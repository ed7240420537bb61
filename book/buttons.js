// Gives each example a link that opens it in the playground.
(() => {
  const EXTENSIONS = ["sci", "ia", "slpcf", "stpcf", "lrec", "pcf", "lily"];
  const VIEWS = { check: "types", run: "run", traces: "traces", explain: "traces", graph: "automaton",
    equiv: "compare", approx: "compare", test: "claims", compile: "types", audit: "types", repl: "types" };
  const FLAGS = ["derivation", "algol", "basic", "json", "effects", "model", "check", "force"];
  /** The programs that this page has shown with `cat`. */
  const shown = new Map();

  function offer(block, state) {
    const link = document.createElement("a");
    link.href = `${path_to_root}playground/index.html#${new URLSearchParams(state)}`;
    link.textContent = "Open in the playground ▸";
    link.className = "open-in-playground";
    const line = document.createElement("p");
    line.style.cssText = "margin: -0.8em 0 1em; text-align: right; font-size: 0.9em";
    line.append(link);
    block.parentElement.after(line);
  }

  function program(source, lang) {
    const view = /^assert\b/m.test(source) ? "claims" : /^def\b/m.test(source) ? "types" : "run";
    return { view, lang, source };
  }

  /** The playground's state for one command, or nothing if it is not about a program. */
  function question(command) {
    const words = [...command.matchAll(/'([^']*)'|"([^"]*)"|([^\s\\]\S*)/g)].map((it) => it[1] ?? it[2] ?? it[3]);
    const [options, rest] = [{}, []];
    for (let word; (word = words.shift()) != null && !["|", ">"].includes(word); ) {
      const [, name, value] = word.match(/^--?([a-z]+)(?:=(.*))?$/) ?? [];
      if (name) options[name] = FLAGS.includes(name) ? "true" : (value ?? words.shift());
      else rest.push(word);
    }
    const [tool, verb] = rest.splice(0, 2);
    const [view, file] = [VIEWS[verb], options.e == null ? (rest.shift() ?? "") : ""];
    const [source, lang] = [options.e ?? shown.get(file), options.lang ?? (file.split(".")[1] || "sci")];
    const isExample = /^programs\/.*\.\w+$/.test(file);
    if (tool !== "sci" || !view || (source == null && !isExample)) return null;
    const fields = { ...options, term: rest[0] ?? "main" };
    if (rest.length === 2) Object.assign(fields, { left: rest[0], right: rest[1], relation: verb });
    const named = Object.entries(fields).filter(([name]) => name !== "e").map(([name, it]) => [`${view}.${name}`, it]);
    const text = source == null ? { example: file.slice("programs/".length) } : { source };
    const reading = { lang: options.algol ? "ia" : lang, basic: options.basic ?? "false" };
    return { view, ...Object.fromEntries(named), ...reading, ...text };
  }

  function session(text) {
    const states = text.split(/^\$ /m).slice(1).map((exchange) => {
      const [, command, output] = exchange.match(/^((?:.*\\\n)*.*)\n?([^]*)/);
      const [, file, lang] = command.match(/^cat (\S+\.(\w+))$/) ?? [];
      if (!EXTENSIONS.includes(lang)) return { asked: question(command) };
      shown.set(file, output);
      const isExample = file.startsWith("programs/");
      return { listed: isExample ? { example: file.slice("programs/".length) } : program(output, lang) };
    });
    return states.find((it) => it.asked)?.asked ?? states.find((it) => it.listed)?.listed;
  }

  for (const block of document.querySelectorAll("main pre > code")) {
    const [, kind] = block.className.match(/language-(\w+)/) ?? [];
    const isProgram = EXTENSIONS.includes(kind) && !block.className.includes("fragment");
    const state = kind === "console" ? session(block.textContent) : isProgram && program(block.textContent, kind);
    if (state) offer(block, state);
  }
})();
