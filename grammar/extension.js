// Starts `optimass lsp` for the cards that VS Code opens.
const { window, workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

async function start() {
    const command = workspace.getConfiguration("optimass").get("path", "") || "optimass";
    client = new LanguageClient("optimass", "Optimass", { command, args: ["lsp"] }, {
        documentSelector: [{ language: "optimass" }],
        synchronize: { configurationSection: "optimass" },
    });
    try {
        await client.start();
    } catch {
        window.showErrorMessage(`Cannot run '${command} lsp'. Install optimass, or give its path in the setting optimass.path.`);
    }
}

async function stop() {
    if (client?.isRunning()) {
        await client.stop();
    }
}

/** @param {import("vscode").ExtensionContext} context */
async function activate(context) {
    context.subscriptions.push(workspace.onDidChangeConfiguration(async change => {
        if (change.affectsConfiguration("optimass.path")) {
            await stop();
            await start();
        }
    }));
    await start();
}

module.exports = { activate, deactivate: stop };
