// Fits to a cloud of interleaved x, y points.
import { at, fill, put, slice } from './floats';
import { greater } from './math';

export const CLOUD_BYTES: i32 = 52;

@unmanaged
export class Cloud {
  meanX: f32 = 0;
  meanY: f32 = 0;
  /** The RMS distance from the mean. */
  size: f32 = 0;
  /** The principal axis, as a unit vector. */
  axisX: f32 = 0;
  axisY: f32 = 0;
  /** The mean square distance from the principal axis, over size². */
  lineError: f32 = 0;
  centreX: f32 = 0;
  centreY: f32 = 0;
  radius: f32 = 0;
  /** The mean square distance from the circle, over size². */
  circleError: f32 = 0;
  /** The ellipse is (1 - stretch) x² + (1 + stretch) y² - 2 shear x y, about its centre. */
  stretch: f32 = 0;
  shear: f32 = 0;
  ellipseError: f32 = 0;

  /** Fits the principal axis and a circle. Leaves the points centred and scaled to size 1, as `fitEllipse` needs them. */
  fit(points: usize, count: i32): void {
    this.normalise(points, count);
    let xx: f32 = 0,
      xy: f32 = 0,
      xz: f32 = 0,
      yz: f32 = 0,
      zz: f32 = 0;
    for (let i = 0; i < count; i++) {
      const x = at(points, 2 * i);
      const y = at(points, 2 * i + 1);
      const z: f32 = 0.5 * (x * x + y * y - 1);
      xx += x * x;
      xy += x * y;
      xz += x * z;
      yz += y * z;
      zz += z * z;
    }
    const share: f32 = 1 / <f32>count;
    this.fitAxis(xx * share, xy * share);
    this.fitCircle(xx * share, xy * share, xz * share, yz * share, zz * share);
  }

  /** Least squares of x² + y² on the other terms of a conic. `work` takes 36 values. */
  fitEllipse(points: usize, count: i32, work: usize): void {
    const terms = slice(work, 30);
    let squares: f32 = 0;
    fill(work, 30, 0);
    for (let i = 0; i < count; i++) {
      const x = at(points, 2 * i);
      const y = at(points, 2 * i + 1);
      const target = x * x + y * y - 1;
      put(terms, 0, x * x - y * y);
      put(terms, 1, 2 * x * y);
      put(terms, 2, x);
      put(terms, 3, y);
      put(terms, 4, 1);
      put(terms, 5, target);
      squares += target * target;
      for (let row = 0; row < 5; row++) {
        for (let k = row; k < 6; k++) put(work, 6 * row + k, at(work, 6 * row + k) + at(terms, row) * at(terms, k));
      }
    }
    // Gaussian elimination on the upper triangle; the system is symmetric and positive.
    for (let pivot = 0; pivot < 5; pivot++) {
      const diagonal = at(work, 7 * pivot);
      squares -= (at(work, 6 * pivot + 5) * at(work, 6 * pivot + 5)) / diagonal;
      for (let row = pivot + 1; row < 5; row++) {
        const factor = at(work, 6 * pivot + row) / diagonal;
        for (let k = row; k < 6; k++) put(work, 6 * row + k, at(work, 6 * row + k) - factor * at(work, 6 * pivot + k));
      }
    }
    for (let row = 4; row >= 0; row--) {
      let value = at(work, 6 * row + 5);
      for (let k = row + 1; k < 5; k++) value -= at(work, 6 * row + k) * at(terms, k);
      put(terms, row, value / at(work, 7 * row));
    }
    this.stretch = at(terms, 0);
    this.shear = at(terms, 1);
    this.ellipseError = squares / (4 * <f32>count);
  }

  private normalise(points: usize, count: i32): void {
    let sumX: f32 = 0,
      sumY: f32 = 0,
      squares: f32 = 0;
    for (let i = 0; i < count; i++) {
      sumX += at(points, 2 * i);
      sumY += at(points, 2 * i + 1);
    }
    const meanX = (this.meanX = sumX / <f32>count);
    const meanY = (this.meanY = sumY / <f32>count);
    for (let i = 0; i < count; i++) {
      const x = at(points, 2 * i) - meanX;
      const y = at(points, 2 * i + 1) - meanY;
      squares += x * x + y * y;
    }
    this.size = sqrt(squares / <f32>count);
    const scale: f32 = this.size > 0 ? 1 / this.size : 0;
    for (let i = 0; i < count; i++) {
      put(points, 2 * i, (at(points, 2 * i) - meanX) * scale);
      put(points, 2 * i + 1, (at(points, 2 * i + 1) - meanY) * scale);
    }
  }

  private fitAxis(xx: f32, xy: f32): void {
    const lean = xx - 0.5;
    const spread = sqrt(lean * lean + xy * xy);
    this.lineError = 0.5 - spread;
    const x = lean >= 0 ? spread + lean : xy;
    const y = lean >= 0 ? xy : spread - lean;
    const length = sqrt(x * x + y * y);
    this.axisX = length > 0 ? x / length : 1;
    this.axisY = length > 0 ? y / length : 0;
  }

  /** Taubin's fit, which unlike the plain algebraic one does not shrink short arcs: the least eigenvector of the moments. */
  private fitCircle(xx: f32, xy: f32, xz: f32, yz: f32, zz: f32): void {
    const yy: f32 = 1 - xx;
    const c2: f32 = 1 + zz;
    const c1 = xx * yy + zz - xy * xy - xz * xz - yz * yz;
    const c0 = zz * (xx * yy - xy * xy) - xz * xz * yy - yz * yz * xx + 2 * xy * xz * yz;
    // From zero, Newton's method climbs to the characteristic polynomial's least root.
    let root: f32 = 0;
    for (let i = 0; i < 12; i++) root += (c0 - root * (c1 - root * (c2 - root))) / greater(c1 - root * (2 * c2 - 3 * root), 1e-9);
    const determinant = (xx - root) * (yy - root) - xy * xy;
    const x = (xz * (yy - root) - yz * xy) / determinant;
    const y = (yz * (xx - root) - xz * xy) / determinant;
    this.circleError = root;
    this.centreX = this.meanX + x * this.size;
    this.centreY = this.meanY + y * this.size;
    this.radius = sqrt(x * x + y * y + 1) * this.size;
  }
}
