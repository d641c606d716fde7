import { applyDecorators, type Type as Class } from "@nestjs/common";
import { ApiExtraModels, ApiOkResponse, ApiProperty, ApiPropertyOptional, getSchemaPath } from "@nestjs/swagger";
import { Type } from "class-transformer";
import { IsInt, IsOptional, Max, Min } from "class-validator";

export class PaginationQueryDto {
  @ApiPropertyOptional({ default: 10 })
  @IsOptional()
  @Type(() => Number)
  @IsInt()
  @Min(1)
  @Max(50)
  limit: number = 10;

  @ApiPropertyOptional({ default: 0 })
  @IsOptional()
  @Type(() => Number)
  @IsInt()
  @Min(0)
  offset: number = 0;
}

export class PaginatedDto<Row> {
  @ApiProperty()
  total: number;

  @ApiProperty()
  limit: number;

  @ApiProperty()
  offset: number;

  results: Row[];
}

export function paginate<Row>(rows: Row[], { limit, offset }: PaginationQueryDto): PaginatedDto<Row> {
  return { total: rows.length, limit, offset, results: rows.slice(offset, offset + limit) };
}

export function ApiPaginatedResponse(model: Class) {
  const results = { type: "array", items: { $ref: getSchemaPath(model) } };
  return applyDecorators(
    ApiExtraModels(PaginatedDto, model),
    ApiOkResponse({ schema: { allOf: [{ $ref: getSchemaPath(PaginatedDto) }, { properties: { results } }] } }),
  );
}
