/** The incidence matrix on a canvas. Only the rows in view are drawn, so its size does not matter. */
class Matrix {
  constructor(picture, { onChoose, onHover }) {
    this.picture = picture;
    this.size = Math.max(picture.rows.length, picture.variables.length, 1);
    this.canvas = document.createElement("canvas");
    this.canvas.setAttribute("role", "img");
    this.canvas.setAttribute("aria-label", "Incidence matrix");
    this.view = { left: 0, top: 0, span: this.size };
    new ResizeObserver(() => this.draw()).observe(this.canvas);

    let drag = null;
    this.canvas.onpointerdown = (event) => {
      drag = { ...this.at(event), x: event.clientX, y: event.clientY, hasMoved: false };
      this.canvas.setPointerCapture(event.pointerId);
    };
    this.canvas.onpointermove = (event) => {
      const { row, column } = this.at(event);
      if (!drag) return onHover(Math.floor(row), Math.floor(column));
      drag.hasMoved ||= Math.hypot(event.clientX - drag.x, event.clientY - drag.y) > 4;
      const { left, top, span } = this.view;
      if (drag.hasMoved) this.look(left + drag.column - column, top + drag.row - row, span);
    };
    this.canvas.onpointerup = () => {
      if (drag && !drag.hasMoved && drag.row < picture.rows.length) onChoose(Math.floor(drag.row));
      drag = null;
    };
    this.canvas.onwheel = (event) => {
      event.preventDefault();
      this.zoom(event.deltaY > 0 ? 1.3 : 1 / 1.3, this.at(event));
    };
  }

  at(event) {
    const box = this.canvas.getBoundingClientRect();
    const { left, top, span } = this.view;
    const along = (offset) => (offset / box.width) * span;
    return { column: left + along(event.clientX - box.left), row: top + along(event.clientY - box.top) };
  }

  look(left, top, span) {
    const within = (it) => Math.min(Math.max(it, 0), this.size - span);
    this.view = { left: within(left), top: within(top), span };
    this.draw();
  }

  zoom(factor, centre) {
    const { left, top, span } = this.view;
    const { column, row } = centre ?? { column: left + span / 2, row: top + span / 2 };
    const next = Math.min(Math.max(span * factor, Math.min(12, this.size)), this.size);
    this.look(column - ((column - left) * next) / span, row - ((row - top) * next) / span, next);
  }

  /** Marks a row, and brings it into view. */
  choose(row) {
    this.chosen = row;
    const { left, top, span } = this.view;
    if (row === null || (row >= top && row < top + span)) return this.look(left, top, span);
    this.look((this.picture.rows[row].match ?? row) - span / 2, row - span / 2, span);
  }

  draw() {
    const { canvas, picture, view } = this;
    const pixels = (canvas.width = canvas.height = Math.round(canvas.clientWidth * devicePixelRatio));
    const context = canvas.getContext("2d");
    const cell = pixels / view.span;
    const paint = (name, alpha) => {
      // A canvas knows neither variables nor `light-dark`, so an element resolves them.
      canvas.style.color = `var(--${name})`;
      context.fillStyle = getComputedStyle(canvas).color;
      context.globalAlpha = alpha;
    };
    const box = (row, column, height, width, gap = 0) => {
      const side = (cells) => Math.max(cells * cell - 2 * gap, 1.5 * devicePixelRatio);
      context.fillRect((column - view.left) * cell + gap, (row - view.top) * cell + gap, side(width), side(height));
    };
    const [overRows, overColumns] = picture.over;
    const [underRows, underColumns] = picture.under;
    const underTop = picture.rows.length - underRows;

    paint("over", 0.16);
    if (overRows) box(0, 0, overRows, overColumns);
    paint("under", 0.16);
    if (underColumns) box(underTop, picture.variables.length - underColumns, underRows, underColumns);
    paint("ok", 0.2);
    let start = 0;
    for (const size of picture.blocks) {
      if (size > 1 || cell > 6) box(overRows + start, overColumns + start, size, size);
      start += size;
    }
    paint("chosen", 0.9);
    if (this.chosen != null) box(this.chosen, 0, 1, this.size);

    const parts = [["over", 0, overRows], ["text", overRows, underTop], ["under", underTop, picture.rows.length]];
    for (const [name, from, to] of parts) {
      paint(name, 1);
      for (let row = Math.max(from, Math.floor(view.top)); row < Math.min(to, view.top + view.span); row++) {
        const { columns, match } = picture.rows[row];
        for (const column of columns) box(row, column, 1, 1, cell > 6 ? cell * (column === match ? 0.12 : 0.3) : 0);
      }
    }
  }
}

