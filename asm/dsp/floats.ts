// Arrays are bare addresses of f32 values: the caller owns the memory.

export function at(array: usize, index: i32): f32 {
  return load<f32>(array + ((<usize>index) << 2));
}

export function put(array: usize, index: i32, value: f32): void {
  store<f32>(array + ((<usize>index) << 2), value);
}

/** The array that starts `index` values into this one. */
export function slice(array: usize, index: i32): usize {
  return array + ((<usize>index) << 2);
}

export function fill(array: usize, count: i32, value: f32): void {
  for (let i = 0; i < count; i++) put(array, i, value);
}
