import { Module, ValidationPipe } from "@nestjs/common";
import { NestFactory } from "@nestjs/core";
import { DocumentBuilder, SwaggerModule } from "@nestjs/swagger";
import { ArticlesController } from "./articles/articles.controller.js";
import { CommentsController } from "./articles/comments.controller.js";
import { PaymentsController } from "./payments/payments.controller.js";
import { CategoriesController, ProductsController } from "./products/products.controller.js";
import { UsersController } from "./users/users.controller.js";

@Module({
  controllers: [
    UsersController,
    ArticlesController,
    CommentsController,
    CategoriesController,
    ProductsController,
    PaymentsController,
  ],
})
// eslint-disable-next-line @typescript-eslint/no-extraneous-class
class AppModule {}

const app = await NestFactory.create(AppModule, { logger: ["error"] });
app.useGlobalPipes(new ValidationPipe({ whitelist: true, forbidNonWhitelisted: true, transform: true }));
const config = new DocumentBuilder().setTitle("Shop").setVersion("1.0").build();
SwaggerModule.setup("api", app, () => SwaggerModule.createDocument(app, config));
await app.listen(process.env.PORT ?? 3000, "127.0.0.1");
