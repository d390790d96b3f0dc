// The subpaths load far less than the package's root, but @types/css-tree leaves them out.
declare module 'css-tree/tokenizer' {
  export function tokenize(
    css: string,
    onToken: (type: number, start: number, end: number) => void,
  ): void
  export const tokenTypes: Record<
    | 'Ident'
    | 'Function'
    | 'String'
    | 'Url'
    | 'Delim'
    | 'Number'
    | 'Percentage'
    | 'Dimension'
    | 'WhiteSpace'
    | 'Comma'
    | 'Comment'
    | 'LeftParenthesis'
    | 'RightParenthesis',
    number
  >
}

declare module 'css-tree/utils' {
  interface Codec {
    decode: (css: string) => string
    encode: (text: string) => string
  }
  export const ident: Codec
  export const string: Codec
  export const url: Codec
}
