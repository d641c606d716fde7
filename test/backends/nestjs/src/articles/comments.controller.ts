import { Body, Controller, Delete, Get, HttpCode, Param, ParseIntPipe, Patch, Post } from "@nestjs/common";
import { ApiCreatedResponse, ApiOkResponse, ApiProperty, ApiPropertyOptional, PartialType } from "@nestjs/swagger";
import { IsInt, IsOptional, IsString } from "class-validator";
import { Repository } from "../common/repository.js";
import { articles } from "./articles.controller.js";

class CreateCommentDto {
  @ApiProperty()
  @IsString()
  text: string;

  @ApiPropertyOptional({ type: Number, nullable: true })
  @IsOptional()
  @IsInt()
  stars?: number | null;
}

class UpdateCommentDto extends PartialType(CreateCommentDto) {}

class CommentEntity extends CreateCommentDto {
  @ApiProperty()
  id: number;

  @ApiProperty()
  articleId: number;
}

const comments = new Repository<CommentEntity>();

// Only the parameters that a method asks for are in the document, so some paths have one that it does not declare.
@Controller("articles/:articleId/comments")
export class CommentsController {
  @Post()
  @ApiCreatedResponse({ type: CommentEntity })
  create(@Param("articleId", ParseIntPipe) articleId: number, @Body() dto: CreateCommentDto) {
    return comments.create({ id: comments.nextId(), articleId: articles.findOne(articleId).id, stars: null, ...dto });
  }

  @Get()
  @ApiOkResponse({ type: [CommentEntity] })
  findAll(@Param("articleId", ParseIntPipe) articleId: number) {
    return comments.findAll().filter((comment) => comment.articleId === articleId);
  }

  @Get(":id")
  @ApiOkResponse({ type: CommentEntity })
  findOne(@Param("id", ParseIntPipe) id: number) {
    return comments.findOne(id);
  }

  @Patch(":id")
  update(@Param("id", ParseIntPipe) id: number, @Body() dto: UpdateCommentDto) {
    comments.update(id, dto);
    return { generatedMaps: [], raw: [], affected: 1 };
  }

  @Delete(":id")
  @HttpCode(204)
  remove(@Param("id", ParseIntPipe) id: number) {
    comments.remove(id);
  }
}
