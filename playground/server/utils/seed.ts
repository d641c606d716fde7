const CLASSICS: [title: string, author: string, year: number, shelf: Shelf, price: number][] = [
  ["Pride and Prejudice", "Jane Austen", 1813, "Novels", 9.5],
  ["Frankenstein", "Mary Shelley", 1818, "Gothic", 8],
  ["Treasure Island", "Robert Louis Stevenson", 1883, "Adventure", 7.5],
  ["The Moonstone", "Wilkie Collins", 1868, "Mystery", 10],
  ["Middlemarch", "George Eliot", 1871, "Novels", 14],
  ["Moby-Dick", "Herman Melville", 1851, "Adventure", 12.5],
  ["Dracula", "Bram Stoker", 1897, "Gothic", 8.5],
  ["The Sign of the Four", "Arthur Conan Doyle", 1890, "Mystery", 6.5],
  ["Emma", "Jane Austen", 1815, "Novels", 9],
  ["Jane Eyre", "Charlotte Brontë", 1847, "Gothic", 11],
  ["The Time Machine", "H. G. Wells", 1895, "Adventure", 6],
  ["The Woman in White", "Wilkie Collins", 1859, "Mystery", 12],
  ["Anna Karenina", "Leo Tolstoy", 1878, "Novels", 15],
  ["Wuthering Heights", "Emily Brontë", 1847, "Gothic", 9],
  ["Don Quixote", "Miguel de Cervantes", 1605, "Adventure", 16],
  ["A Study in Scarlet", "Arthur Conan Doyle", 1887, "Mystery", 6.5],
  ["Great Expectations", "Charles Dickens", 1861, "Novels", 10.5],
  ["Carmilla", "Sheridan Le Fanu", 1872, "Gothic", 5.5],
  ["The Three Musketeers", "Alexandre Dumas", 1844, "Adventure", 13],
  ["The Leavenworth Case", "Anna Katharine Green", 1878, "Mystery", 9],
  ["Madame Bovary", "Gustave Flaubert", 1857, "Novels", 9.5],
  ["The Turn of the Screw", "Henry James", 1898, "Gothic", 6],
  ["The Call of the Wild", "Jack London", 1903, "Adventure", 6.5],
  ["The Secret Agent", "Joseph Conrad", 1907, "Mystery", 8.5],
  ["Little Women", "Louisa May Alcott", 1868, "Novels", 10],
  ["The Castle of Otranto", "Horace Walpole", 1764, "Gothic", 7],
  ["Robinson Crusoe", "Daniel Defoe", 1719, "Adventure", 8],
  ["The Thirty-Nine Steps", "John Buchan", 1915, "Mystery", 6],
  ["Persuasion", "Jane Austen", 1817, "Novels", 7.5],
  ["The Monk", "Matthew Lewis", 1796, "Gothic", 9.5],
  ["Kidnapped", "Robert Louis Stevenson", 1886, "Adventure", 7],
  ["The Mysterious Island", "Jules Verne", 1875, "Adventure", 12],
  ["War and Peace", "Leo Tolstoy", 1869, "Novels", 18],
  ["Bleak House", "Charles Dickens", 1853, "Novels", 13.5],
  ["Uncle Silas", "Sheridan Le Fanu", 1864, "Gothic", 10],
  ["The Lodger", "Marie Belloc Lowndes", 1913, "Mystery", 8],
];

const NAMES = [...new Set(CLASSICS.map(([, author]) => author)), "Rudyard Kipling"];

export function seedAuthors(revision: number): Author[] {
  return NAMES.map((name, index) => ({ id: index + 1, name, revision }));
}

/** The front desk has a few copies of most titles. The stockroom has boxes of them, and titles of its own. */
export function seedBooks(visitor: Visitor, revision: number): Book[] {
  const books = CLASSICS.map(([title, author, year, shelf, price], index) => ({
    id: index + 1,
    title,
    authorId: NAMES.indexOf(author) + 1,
    year,
    shelf,
    price,
    stock: (index * 7 + 5) % 13,
    cover: null,
    sold: (index * 11 + 30) % 37,
    revision,
  }));
  return visitor === "Front desk"
    ? books.slice(0, 30)
    : books
        .slice(12)
        .map((book) => ({ ...book, stock: (book.stock + 2) * 10 }))
        .reverse();
}
