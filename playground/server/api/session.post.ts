export default defineEventHandler(async (event) => {
  const { visitor } = validate(sessionShape.pick({ visitor: true }), await readBody(event));
  setCookie(event, "visitor", visitor, { httpOnly: true, sameSite: "lax" });
  return shopOf(visitor).session;
});
