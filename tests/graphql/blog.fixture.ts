export const BLOG = `
  CREATE BUNDLE "users" WITH FIELDS ({"id", STRING, true, true}, {"name", STRING, true, false}, {"age", INT, false, false});
  CREATE BUNDLE "posts" WITH FIELDS ({"title", STRING, true, false}, {"user_id", STRING, false, false});
  CREATE BUNDLE "comments" WITH FIELDS ({"text", STRING, true, false}, {"postID", STRING, false, false});
  CREATE RELATIONSHIP "wrote" FROM BUNDLE "users" FIELD "id" TO BUNDLE "posts" FIELD "user_id" TYPE "1toMany";
  CREATE RELATIONSHIP "got" FROM BUNDLE "posts" FIELD "DocumentID" TO BUNDLE "comments" FIELD "postID" TYPE "0toMany";
  INSERT INTO users VALUES ('u1', 'Ada', 30), ('u2', 'Bo', 30), ('u3', 'Cy', 17), ('u4', 'Di', NULL);
  INSERT INTO posts VALUES ('One', 'u1'), ('Two', 'u1');
  INSERT INTO comments SELECT 'Hm', DocumentID FROM posts WHERE title = 'Two'`;
