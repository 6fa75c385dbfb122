export { decomposeByLoess } from "./stl";
