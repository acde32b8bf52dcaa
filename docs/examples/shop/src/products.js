export const products = [
  { name: 'Green tea', cents: 450 },
  { name: 'Black tea', cents: 400 },
  { name: 'Teapot', cents: 2900 },
];
