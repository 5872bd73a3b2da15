// Dash loads the build of ReactDOM that has `createRoot` on its global object.
import type { Root } from "react-dom/client";

declare module "react-dom" {
  function createRoot(container: Element): Root;
}
