export { limitDraws } from "./simulate";
