// The extension for VS Code only starts "dgoimc lsp". See docs/editors.md.
const { LanguageClient } = require("vscode-languageclient/node");

/** @param {import("vscode").ExtensionContext} context */
exports.activate = async context => {
  const server = { command: "dgoimc", args: ["lsp"] };
  const client = new LanguageClient("dgoimc", server, { documentSelector: [{ language: "lam" }] });
  context.subscriptions.push(client);
  await client.start();
};
