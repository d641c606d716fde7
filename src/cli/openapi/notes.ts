/** Something that the summary tells the user. */
export interface Note {
  /** A store's name, an operation, or a place in the document. */
  about: string;
  text: string;
}
