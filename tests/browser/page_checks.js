// What a test asks of a page. Panel draws into shadow roots, so plots are read from their models.
const models = () => (window.Bokeh?.documents ?? []).flatMap(document => [...document.all_models]);
const filled = source => Object.values(source.data).some(column => column.length > 0);

// A widget's picture gets a new address on each update, even if it is the same.
const pictures = new WeakMap();
const pixels = image => {
  if (image.complete && image.naturalWidth && pictures.get(image)?.src !== image.src) {
    const canvas = Object.assign(document.createElement("canvas"), { width: 400, height: 300 });
    canvas.getContext("2d").drawImage(image, 0, 0, 400, 300);
    pictures.set(image, { src: image.src, data: canvas.toDataURL() });
  }
  return pictures.get(image)?.data;
};

window.checks = {
  async open(path) {
    this.notebook = await jupyterapp.commands.execute("docmanager:open", { path });
    await this.notebook.sessionContext.ready;
    await this.notebook.sessionContext.session.kernel.info;
    jupyterapp.shell.activateById(this.notebook.id);
  },

  idle() { return this.notebook.sessionContext.session.kernel.status === "idle"; },

  async shut() {
    await this.notebook.sessionContext.shutdown();
    this.notebook.dispose();
    window.Bokeh?.documents.splice(0);
  },

  emptyPlots: () => models()
    .filter(model => model.type === "Figure")
    .filter(plot => !plot.renderers.some(
      drawn => drawn.data_source && !drawn.glyph.type.endsWith("Span") && filled(drawn.data_source)))
    .map(plot => plot.title?.text ?? "untitled"),

  // All that is shown, but for the controls themselves.
  shown: () => JSON.stringify([
    models().filter(model => model.type === "ColumnDataSource")
      .map(source => Object.values(source.data).map(column => Array.from(column))),
    models().filter(model => model.type === "Div" && model.disable_math).map(div => div.text),
    [...document.querySelectorAll(".widget-image, .widget-html-content, .widget-label")]
      .map(output => output.src ? pixels(output) : output.innerHTML),
  ]),

  mark() { this.marked = this.shown(); },
  changed() { return this.marked !== this.shown(); },

  finished: () => [...document.querySelectorAll(".jp-CodeCell .jp-InputPrompt")]
    .every(prompt => /\d/.test(prompt.textContent)),
};
