export function addToCart(book: Book) {
  cartStore.compose.add(book);
  notify(`${book.title} is in the cart.`);
}
