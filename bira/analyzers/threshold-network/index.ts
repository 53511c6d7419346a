export { netGradient } from "./gradient.js";
export { netIterative } from "./iterative.js";
