export { allocate, mark, release } from "rt/stub";
