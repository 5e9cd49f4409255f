// The build turns both of these into text.
declare module '*.css' {
  const text: string;
  export default text;
}

declare module '*?browser' {
  const text: string;
  export default text;
}
