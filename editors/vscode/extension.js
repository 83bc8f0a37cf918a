// Starts `collie lsp` when a Collie file is opened.

const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
    const settings = workspace.getConfiguration("collie");
    const folders = settings.get("includeFolders").flatMap((folder) => ["-I", folder]);
    const server = { command: settings.get("path"), args: ["lsp", ...folders] };
    const documentSelector = [{ scheme: "file", language: "collie" }];
    client = new LanguageClient("collie", "Collie", server, { documentSelector });
    return client.start();
};

exports.deactivate = () => client?.stop();
