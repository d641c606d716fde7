export function addToCart(book: BookWithAuthor) {
  cartStore.compose.add({ ...book, author: nameOf(book.author) });
  notify(`${book.title} is in the cart.`);
}
