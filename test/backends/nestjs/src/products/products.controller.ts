import { Body, Controller, DefaultValuePipe, Delete, Get, Param, ParseIntPipe, Post, Put, Query } from "@nestjs/common";
import { ApiCreatedResponse, ApiOkResponse, ApiProperty, ApiPropertyOptional, ApiQuery } from "@nestjs/swagger";
import { IsInt, IsNumber, IsOptional, IsString, Min } from "class-validator";
import { Repository } from "../common/repository.js";

class Category {
  @ApiProperty()
  id: number;

  @ApiProperty()
  name: string;
}

class ProductDto {
  @ApiProperty()
  @IsString()
  name: string;

  @ApiProperty({ minimum: 0 })
  @IsNumber()
  @Min(0)
  price: number;

  @ApiPropertyOptional()
  @IsOptional()
  @IsString()
  note?: string;

  @ApiPropertyOptional()
  @IsOptional()
  @IsInt()
  categoryId?: number;
}

class Product {
  @ApiProperty()
  id: number;

  @ApiProperty()
  name: string;

  @ApiProperty()
  price: number;

  @ApiPropertyOptional({ type: String })
  note: string | null;

  @ApiProperty({ type: () => Category, nullable: true })
  category: Category | null;
}

class PageMetaDto {
  @ApiProperty()
  page: number;

  @ApiProperty()
  itemCount: number;

  @ApiProperty()
  hasNextPage: boolean;
}

class ProductPageDto {
  @ApiProperty({ type: [Product] })
  data: Product[];

  @ApiProperty()
  meta: PageMetaDto;
}

const categories = new Repository<Category>();
const products = new Repository<Product>();
for (const name of ["Tea", "Coffee"]) categories.create({ id: categories.nextId(), name });

function toColumns({ categoryId, note, ...dto }: ProductDto) {
  return { ...dto, note: note ?? null, category: categoryId ? categories.findOne(categoryId) : null };
}

@Controller("categories")
export class CategoriesController {
  @Get()
  @ApiOkResponse({ type: [Category] })
  findAll() {
    return categories.findAll();
  }
}

@Controller("products")
export class ProductsController {
  @Post()
  @ApiCreatedResponse({ type: Product })
  create(@Body() dto: ProductDto) {
    return products.create({ id: products.nextId(), ...toColumns(dto) });
  }

  @Get()
  @ApiQuery({ name: "page", required: false })
  @ApiQuery({ name: "take", required: false })
  @ApiOkResponse({ type: ProductPageDto })
  findAll(
    @Query("page", new DefaultValuePipe(1), ParseIntPipe) page: number,
    @Query("take", new DefaultValuePipe(10), ParseIntPipe) take: number,
  ) {
    const all = products.findAll();
    const meta = { page, itemCount: all.length, hasNextPage: page * take < all.length };
    return { data: all.slice((page - 1) * take, page * take), meta };
  }

  @Get(":id")
  @ApiOkResponse({ type: Product })
  findOne(@Param("id", ParseIntPipe) id: number) {
    return products.findOne(id);
  }

  @Put(":id")
  @ApiOkResponse({ type: Product })
  update(@Param("id", ParseIntPipe) id: number, @Body() dto: ProductDto) {
    return products.update(id, toColumns(dto));
  }

  @Delete(":id")
  remove(@Param("id", ParseIntPipe) id: number) {
    products.remove(id);
    return { deleted: true };
  }
}
