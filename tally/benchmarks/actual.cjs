// Actual Budget's side of actual.py. It reads one command a line, as JSON, and answers each with a line of JSON.
// Its one argument is a folder for the budgets. Actual is given no server, so it works offline.

const readline = require("node:readline");

const answer = (value) => process.stdout.write(`${JSON.stringify(value)}\n`);
console.log = console.info = console.warn = () => {}; // stdout is for the answers

let api;
let account;

const transaction = ([date, text, cents]) => ({ date, payee_name: text, amount: cents });

async function seconds(work) {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}

const commands = {
  // A new budget, with one account, a rule for each word, and the entries that were typed.
  async open({ rules, typed, typedCategory }) {
    await api.runImport("benchmark", async () => {
      account = await api.createAccount({ name: "Bank" });
      const group = await api.createCategoryGroup({ name: "Spending" });
      for (const [word, name] of Object.entries(rules)) {
        await api.createRule({
          stage: null,
          conditionsOp: "and",
          conditions: [{ field: "imported_payee", op: "contains", value: word }],
          actions: [{ op: "set", field: "category", value: await api.createCategory({ name, group_id: group }) }],
        });
      }
      const category = await api.createCategory({ name: typedCategory, group_id: group });
      await api.addTransactions(account, typed.map((each) => ({ ...transaction(each), category })));
    });
    return null;
  },

  async import({ movements }) {
    const transactions = movements.map(transaction);
    return seconds(() => api.importTransactions(account, transactions));
  },

  async add({ movements }) {
    const times = [];
    for (const each of movements) {
      times.push(await seconds(() => api.addTransactions(account, [transaction(each)])));
    }
    return times;
  },

  // Each entry's category and amount. Closing waits for Actual's totals, which would otherwise take Tally's time.
  async close() {
    const names = new Map((await api.getCategories()).map(({ id, name }) => [id, name]));
    const entries = await api.getTransactions(account, "2000-01-01", "2100-01-01");
    await api.internal.send("close-budget");
    return entries.map(({ category, amount }) => [names.get(category) ?? "", amount]);
  },
};

function whyAbsent() {
  if (parseInt(process.versions.node, 10) < 22) {
    return `Actual needs Node 22, and \`node\` is ${process.version}`;
  }
  try {
    require.resolve("@actual-app/api");
    return "";
  } catch {
    return "@actual-app/api is not on NODE_PATH";
  }
}

async function main() {
  const absence = whyAbsent();
  if (!absence) {
    api = require("@actual-app/api");
    await api.init({ dataDir: process.argv[2], verbose: false }); // or it formats every row for its log
  }
  answer(absence);
  for await (const line of readline.createInterface({ input: process.stdin })) {
    const [name, given] = JSON.parse(line);
    answer(await commands[name](given));
  }
}

main().then(
  () => process.exit(0),
  (error) => {
    console.error(error);
    process.exit(1);
  },
);
