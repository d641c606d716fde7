import { NotFoundException } from "@nestjs/common";

/** Rows in memory, in place of a database. */
export class Repository<Row extends { id: number | string }> {
  private rows: Row[] = [];
  private lastId = 0;

  nextId() {
    return ++this.lastId;
  }

  create(row: Row) {
    this.rows.push(row);
    return row;
  }

  findAll() {
    return this.rows;
  }

  findOne(id: Row["id"]) {
    const row = this.rows.find((each) => each.id === id);
    if (!row) throw new NotFoundException();
    return row;
  }

  update(id: Row["id"], changes: Partial<Row>) {
    return Object.assign(this.findOne(id), changes);
  }

  remove(id: Row["id"]) {
    const row = this.findOne(id);
    this.rows = this.rows.filter((each) => each !== row);
    return row;
  }
}
