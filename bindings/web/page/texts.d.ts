// The build takes in these example files as text.

declare module "*.qbf" {
  const text: string;
  export default text;
}
declare module "*.qdimacs" {
  export { default } from "*.qbf";
}
declare module "*.qcir" {
  export { default } from "*.qbf";
}
declare module "*.dqcir" {
  export { default } from "*.qbf";
}
declare module "*.smt2" {
  export { default } from "*.qbf";
}
