// The tables that the wall has been, for undo and redo.

const MOST_STEPS = 200;

export class History {
  #tables = [];
  #now = -1;

  // A table that differs from the present one drops all that could be redone.
  record(table) {
    if (JSON.stringify(table) === JSON.stringify(this.#tables[this.#now])) return;
    this.#tables = [...this.#tables.slice(0, this.#now + 1), table].slice(-MOST_STEPS);
    this.#now = this.#tables.length - 1;
  }

  // -1 is back, and 1 forward.
  can(step) {
    return this.#tables[this.#now + step] !== undefined;
  }

  go(step) {
    if (this.can(step)) this.#now += step;
    return this.#tables[this.#now];
  }
}
