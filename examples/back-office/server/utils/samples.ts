import { customersTable, organisationsTable, usersTable } from "#shared/tables";

const ORGANISATIONS = [
  {
    name: "Northlight Studio",
    users: ["owner@northlight.example", "clerk@northlight.example"],
    customers: ["Alder Bakery", "Brook Cycles", "Cedar Dental", "Dune Surf School", "Elm Street Books"],
    invoices: 34,
  },
  {
    name: "Fernhill Gardens",
    users: ["owner@fernhill.example"],
    customers: ["Quarry Hotel", "River Café", "Summit Golf Club"],
    invoices: 7,
  },
];
const WORK = ["Consulting", "Design", "Maintenance", "Travel"];
const TAGS = [[], ["retainer"], [], ["project", "urgent"]];

function addInvoice(organisationId: number, customerId: number, index: number, isOld: boolean) {
  const lines = WORK.slice(0, 1 + (index % 3)).map((text, at) => ({
    text,
    count: 1 + ((index + at) % 5),
    price: 40 + ((index * 37 + at * 11) % 90) + 0.5,
  }));
  const fields = { customerId, dueOn: inDays(index * 2 - 36), tags: TAGS[index % 4] ?? [], note: "", lines };
  const invoice = createInvoice(organisationId, fields);
  if (isOld) changeInvoice(invoice, { status: index % 3 ? "paid" : "sent" });
}

export function addSamples(passwordHash: string) {
  for (const { name, users, customers, invoices } of ORGANISATIONS) {
    const values = { name, paymentDays: 14, footer: "Thank you for your business." };
    const organisationId = db.insert(organisationsTable).values(values).returning().get().id;
    for (const email of users) db.insert(usersTable).values({ organisationId, email, passwordHash }).run();

    // The third customer has no address, so an invoice cannot be sent there.
    const emailOf = (name: string, at: number) =>
      at === 2 ? null : `office@${name.split(" ")[0]}.example`.toLowerCase();
    const rows = customers.map((name, at) => ({ organisationId, name, email: emailOf(name, at) }));
    const added = db.insert(customersTable).values(rows).returning().all();
    for (let index = 0; index < invoices; index++) {
      const customer = added[index % added.length];
      if (customer) addInvoice(organisationId, customer.id, index, index < invoices * 0.6);
    }
  }
}
