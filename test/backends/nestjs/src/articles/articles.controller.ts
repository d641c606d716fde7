import { Body, Controller, Delete, Get, Param, ParseIntPipe, Patch, Post, Query } from "@nestjs/common";
import { ApiCreatedResponse, ApiOkResponse, ApiProperty, PartialType } from "@nestjs/swagger";
import { IsBoolean, IsDateString, IsNotEmpty, IsOptional, IsString, MaxLength } from "class-validator";
// eslint-disable-next-line @typescript-eslint/consistent-type-imports -- Nest reads the class of a parameter at run time.
import { ApiPaginatedResponse, paginate, PaginationQueryDto } from "../common/pagination.js";
import { Repository } from "../common/repository.js";

class CreateArticleDto {
  @ApiProperty()
  @IsString()
  @IsNotEmpty()
  title: string;

  @ApiProperty({ required: false })
  @IsOptional()
  @IsString()
  @MaxLength(300)
  description?: string;

  @ApiProperty({ required: false, default: false })
  @IsOptional()
  @IsBoolean()
  published?: boolean;

  @ApiProperty({ required: false, nullable: true })
  @IsOptional()
  @IsDateString()
  publishAt?: Date | null;

  @ApiProperty({ required: false, type: [String] })
  @IsOptional()
  @IsString({ each: true })
  tags?: string[];
}

class UpdateArticleDto extends PartialType(CreateArticleDto) {}

class ArticleEntity {
  @ApiProperty()
  id: number;

  @ApiProperty()
  title: string;

  @ApiProperty({ required: false, nullable: true })
  description: string | null;

  @ApiProperty()
  published: boolean;

  @ApiProperty({ required: false, nullable: true })
  publishAt: Date | null;

  @ApiProperty({ type: [String] })
  tags: string[] | null;

  @ApiProperty()
  updatedAt: Date;
}

export const articles = new Repository<ArticleEntity>();

@Controller("articles")
export class ArticlesController {
  @Post()
  @ApiCreatedResponse({ type: ArticleEntity })
  create(@Body() dto: CreateArticleDto) {
    const columns = { description: null, published: false, publishAt: null, tags: null };
    return articles.create({ id: articles.nextId(), ...columns, ...dto, updatedAt: new Date() });
  }

  @Get()
  @ApiPaginatedResponse(ArticleEntity)
  findAll(@Query() query: PaginationQueryDto) {
    return paginate(articles.findAll(), query);
  }

  @Get(":id")
  @ApiOkResponse({ type: ArticleEntity })
  findOne(@Param("id", ParseIntPipe) id: number) {
    return articles.findOne(id);
  }

  @Patch(":id")
  @ApiOkResponse({ type: ArticleEntity })
  update(@Param("id", ParseIntPipe) id: number, @Body() dto: UpdateArticleDto) {
    return articles.update(id, { ...dto, updatedAt: new Date() });
  }

  @Delete(":id")
  @ApiOkResponse({ type: ArticleEntity })
  remove(@Param("id", ParseIntPipe) id: number) {
    return articles.remove(id);
  }
}
