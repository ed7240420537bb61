const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const settings = workspace.getConfiguration("sci");
  const server = { command: settings.get("path"), args: ["lsp", ...settings.get("arguments")] };
  client = new LanguageClient("sci", "scitrace", server, { documentSelector: [{ language: "sci" }] });
  return client.start();
};

exports.deactivate = () => client?.stop();
