// Which part of a map is shown.

/** Its `corner` is in shares of the whole, from the top left. */
class Zoom {
  factor = 1;
  corner = [0, 0];

  /** Zooms about a point of the frame, which stays where it is. */
  scale(ratio, about = [0.5, 0.5]) {
    const before = this.factor;
    this.factor = Math.min(Math.max(before * ratio, 1), 256);
    this.pan(about.map((share) => share * (this.factor / before - 1)));
  }

  /** Moves by shares of the frame. */
  pan(shares) {
    const moved = (start, at) => start + shares[at] / this.factor;
    this.corner = this.corner
      .map(moved)
      .map((start) => Math.min(Math.max(start, 0), 1 - 1 / this.factor));
  }

  narrow(bounds, downwards) {
    return bounds.map(([low, high], at) => {
      const size = (high - low) / this.factor;
      const skipped = this.corner[at] * (high - low);
      const start = at === 0 || downwards ? low + skipped : high - skipped - size;
      return [start, start + size];
    });
  }
}
